// Sorts a table by any column.

function sortBy(heading) {
  const ascending = heading.getAttribute("aria-sort") !== "ascending";
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
  const valueOf = (row) => row.cells[heading.cellIndex].dataset.value;
  const body = heading.closest("table").tBodies[0];
  const rows = [...body.rows];
  const numeric = rows.every((row) => !Number.isNaN(Number(valueOf(row))));
  rows.sort((one, other) => {
    const [a, b] = [valueOf(one), valueOf(other)];
    if (a === "" || b === "") return (a === "") - (b === ""); // undefined values go last either way
    return (numeric ? a - b : a.localeCompare(b, "en", { numeric: true })) * (ascending ? 1 : -1);
  });
  body.append(...rows);
}

for (const heading of document.querySelectorAll("thead th")) heading.addEventListener("click", () => sortBy(heading));
document.getElementById("all-metrics").addEventListener("change", (event) => {
  document.getElementById("figures").classList.toggle("all", event.target.checked);
});
