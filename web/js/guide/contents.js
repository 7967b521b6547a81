// The list of lessons, with how far each has been worked through.

import { badge, button, element } from "./dom.js";
import { entries, exercisesIn, fragment, read } from "./library.js";
import { forget, solvedIn } from "./progress.js";

/** @param {import("./library.js").Entry} entry */
async function row({ name, title, about }) {
  const exercises = exercisesIn(await read(name));
  const solved = exercises.filter((exercise) => solvedIn(name).includes(exercise)).length;
  const progress = solved > 0 && badge(`${solved} of ${exercises.length} solved`, solved === exercises.length ? "good" : "");
  const link = element("a", { href: fragment({ lesson: name }) }, element("b", {}, title), progress, element("span", { className: "soft" }, about));
  return element("li", {}, link);
}

/** @param {string} [missing] the name of a lesson that was asked for, and does not exist */
export async function contents(missing) {
  const list = element("ol", { className: "contents" }, ...(await Promise.all((await entries()).map(row))));
  const reset = button("Forget my progress", "quiet small", () => {
    if (!confirm("Forget which exercises you have solved?")) return;
    forget();
    for (const progress of list.querySelectorAll(".badge")) progress.remove();
  });
  return element(
    "article",
    {},
    element("h2", { tabIndex: -1 }, "Weak memory, step by step"),
    missing && element("p", { className: "feedback unfit", role: "alert" }, `There is no lesson called “${missing.slice(0, 60)}”.`),
    list,
    list.querySelector(".badge") && reset,
  );
}
