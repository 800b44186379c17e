// Not a module, so that it runs before the first paint: a reload at night must not flash white.
document.documentElement.dataset.palette = localStorage.getItem("palette") ?? "day";
