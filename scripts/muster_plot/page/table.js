// Sorts the table of figures by any column.

const figures = document.getElementById("figures");

function sortFigures(heading) {
  const ascending = heading.getAttribute("aria-sort") !== "ascending";
  for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascending ? "ascending" : "descending");
  const valueOf = (row) => row.cells[heading.cellIndex].dataset.value;
  const rows = [...figures.tBodies[0].rows];
  const numeric = rows.every((row) => !Number.isNaN(Number(valueOf(row))));
  rows.sort((one, other) => {
    const [a, b] = [valueOf(one), valueOf(other)];
    if (a === "" || b === "") return (a === "") - (b === ""); // undefined values go last either way
    return (numeric ? a - b : a.localeCompare(b)) * (ascending ? 1 : -1);
  });
  figures.tBodies[0].append(...rows);
}

for (const heading of figures.tHead.rows[0].cells) heading.addEventListener("click", () => sortFigures(heading));
document.getElementById("all-metrics").addEventListener("change", (event) => {
  figures.classList.toggle("all", event.target.checked);
});
