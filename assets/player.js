// Play the descent's iterates on the fit and the map. components/player.py sends them.
//
// The panel's data-state tells the style sheet what may show: "busy" while the result on screen is
// out of date, "playing" or "paused" on the way, "done" at the end, and "empty" with no fit.

(({ all, on, delegate }) => {
  const DURATION_MS = 3000;
  const AT_ONCE = { transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
  const panel = () => document.getElementById("live");
  const slider = () => document.querySelector(".playback input");
  /** `known` is the digest of peaks whose fit is no news. Only another fit plays unasked. */
  let playback, position, animation, known;

  function setState(state) {
    cancelAnimationFrame(animation);
    if (panel()) panel().dataset.state = state;
  }

  /** Show a share of the descent. In motion only lines and points move, as a redraw is too slow. */
  function draw(share, { inMotion } = {}) {
    const { frames } = playback;
    const index = Math.round(share * (frames.length - 1));
    if (inMotion && index === Math.round(position * (frames.length - 1))) return;
    position = share;
    const frame = frames[index];
    const past = frame === frames.at(-1) ? [] : frames.slice(0, index + 1);
    const changes = frame && {
      model: { y: frame.model },
      mismatch: { y: frames.map((each, i) => (i <= index ? each.mismatch : null)) },
      trail: { x: past.map((each) => each.point[0]), y: past.map((each) => each.point[1]) },
      patient: { x: [frame.point[0]], y: [frame.point[1]], ...(past.length && playback.unfinished) },
    };
    for (const id of ["fit", "map"]) {
      const [chart, figure] = [glucopi.chart(`#${id}`), playback[id]];
      const data = figure.data.map((part) => ({ ...part, ...changes?.[part.uid] }));
      if (!inMotion) dash_clientside.set_props(id, { figure: { ...figure, data } });
      else if (chart?.data.length === data.length) {
        const traces = [...data.keys()].filter((i) => changes[data[i].uid]);
        const moved = { data: traces.map((i) => changes[data[i].uid]), traces };
        Plotly.animate(chart, moved, { mode: "immediate", ...AT_ONCE }).catch(() => {});
      }
    }
    if (frame) showReadouts(frame);
  }

  function showReadouts({ a1, a2, point: [p, i], mismatch, step }) {
    const numbers = { a1, a2, p, i, mismatch };
    const text = `step ${step.toLocaleString("en")}`;
    for (const readout of all("[data-readout]")) {
      const name = readout.dataset.readout;
      const number = numbers[name]?.toFixed(name === "mismatch" ? 3 : 2);
      readout.textContent = number?.replace("-0.00", "0.00").replace("-", "−") ?? text;
    }
    Object.assign(slider(), { value: position * slider().max, ariaValueText: text });
  }

  function stopAt(share) {
    setState(!playback.frames.length ? "empty" : share === 1 ? "done" : "paused");
    draw(share);
  }

  function play(from) {
    setState("playing");
    draw(from);
    let began;
    animation = requestAnimationFrame(function advance(now) {
      if (!panel()) return;
      began ??= now - from * DURATION_MS;
      if (now - began >= DURATION_MS) return stopAt(1);
      draw((now - began) / DURATION_MS, { inMotion: true });
      animation = requestAnimationFrame(advance);
    });
  }

  const canPlay = () => playback?.frames.length && panel();
  delegate("click", "[data-player=replay]", () => canPlay() && play(0));
  delegate("click", "[data-player=skip]", () => canPlay() && stopAt(1));
  delegate("input", ".playback input", ({ value, max }) => canPlay() && stopAt(value / max));
  on("snapshot", () => canPlay() && stopAt(1));
  on("status", () => {
    const { peaks } = glucopi.status.digests;
    if (known === undefined || !panel()) known = peaks;
    if (!playback || playback.digest === peaks) return;
    playback = null;
    setState("busy");
  });

  glucopi.loadPlayback = (sent) => {
    if (!sent || !panel() || sent.digest !== (glucopi.status.digests.peaks ?? sent.digest)) return;
    const isNews = sent.digest !== (known ?? sent.digest) && sent.frames.length && !document.hidden;
    const { state } = panel().dataset;
    [playback, known] = [sent, sent.digest];
    if (isNews && !matchMedia("(prefers-reduced-motion)").matches) play(0);
    else if (state === "playing") play(position);
    else stopAt(state === "paused" ? position : 1);
  };

  glucopi.personAt = (event) => {
    const [kind, number] = event?.points[0].customdata?.split(" ") ?? [];
    return kind === "person" ? Number(number) : null;
  };
})(glucopi);
