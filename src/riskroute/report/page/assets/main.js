// The report: joins the map to the panels.

const { PlanMap, panels } = riskmap, part = (id) => document.getElementById(id);
const data = JSON.parse(part("data").textContent);
const map = new PlanMap(part("map"), data.options);
const plan = map.show(data);

const showProfile = () => panels.profile(part("profile"), plan, map.selected ?? plan.flights.find(({ height }) => height));

function select(flight) {
  map.select(flight);
  panels.flight(part("selected"), plan, flight, { onZoom: () => map.zoomTo(flight), onClear: () => select(null) });
  showProfile();
  flights.mark(flight);
  timeline?.mark(flight);
}

function pick(flight) {
  select(flight === map.selected ? null : flight);
  if (map.selected && !map.shows(flight)) map.zoomTo(flight);
}

function goTo(id) {
  map.goTo(id);
  map.box.scrollIntoView({ block: "nearest" });
}

const flights = panels.flights(part("flights"), plan, pick);
part("timetable").hidden = !plan.timeline;
part("coverage").parentElement.hidden = !plan.ground;
const timeline = plan.timeline && panels.timeline(part("timetable"), plan, pick);
panels.legend(part("legend"), plan);
panels.skipped(part("skipped"), plan, goTo);
if (plan.ground) panels.coverage(part("coverage"), plan, goTo);
select(null);
const board = document.querySelector(".board");
board.style.setProperty("--above", `${board.offsetTop}px`);
map.resize();

const [sought, answer] = part("find").children;
sought.oninput = () => (answer.value = "");
sought.onkeydown = ({ key }) => {
  if (key === "Enter" && sought.value.trim() && !map.find(sought.value)) answer.value = `No such ${plan.ground ? "name" : "site"} on the map`;
};
map.on("click", (hit) => select(map.nextFlight(hit)));
addEventListener("resize", showProfile);
for (const when of ["beforeprint", "afterprint"]) {
  addEventListener(when, () => {
    document.body.classList.toggle("printing", when === "beforeprint");
    map.resize();
    map.label();
  });
}
addEventListener("keydown", ({ key }) => key === "Escape" && select(null), true);
