// Programs that several tests use.

/** Counts for ever, so its search ends only at a bound. */
export const ENDLESS = "thread P0 {\n  let n = 0\n  while flag == 0 { n = n + 1; x = n }\n}\nthread P1 { r1 = x; flag = 1 }\nobserve r1\n";

/** Store buffering around a ring, which has 2^threads final states on TSO. */
export function ring(/** @type {number} */ threads) {
  const thread = (/** @type {number} */ index) => `thread P${index} { x${index} = 1; r${index} = x${(index + 1) % threads} }`;
  const registers = Array.from({ length: threads }, (_, index) => `r${index} == 0`);
  return `${[...registers.keys()].map(thread).join("\n")}\nexists ${registers.join(" && ")}\n`;
}

export const ARM_MESSAGE = `AArch64 Message
{ 0:X2=data; 0:X3=flag; 1:X2=data; 1:X3=flag; }
 P0          | P1          ;
 MOV W0,#7   | LDR W0,[X3] ;
 STR W0,[X2] | LDR W1,[X2] ;
 STR W0,[X3] |             ;
exists (1:X0=7 /\\ 1:X1=0)
`;
