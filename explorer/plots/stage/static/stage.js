// Plays a film. Stepping, scrubbing and the t slider need nothing but its stills. `post` tells the
// server what the user did; an exported page has none, and no HoloViews `plot` for the spectrum.

import { asideIn } from "./aside.js";
import { editableAtoms } from "./atoms.js";
import { PARTS_OF, basisCharts, drawBasis } from "./basis.js";
import { drawChart, escaped, panelOf } from "./chart.js";
import { drawControls } from "./controls.js";
import { listenToKeys } from "./keys.js";
import { listenToWords } from "./lights.js";
import {
  STAGE_MARKUP,
  chordKeeper,
  describeFigure,
  figureMarkup,
  setMarkup,
  sumMarkup,
} from "./pictures.js";
import { togglePresenting } from "./present.js";
import { movablePoint } from "./point.js";
import { SAVED_CHART, saveSum, saveSvg } from "./saving.js";
import { drawSolid } from "./solid.js";
import { flattened, turnable } from "./space.js";
import { partWay, spectrumIn } from "./spectrum.js";
import { movableObjective, withPicked } from "./sphere.js";
import { zoomable } from "./zoom.js";

// Milliseconds for a step's three beats.
const BEATS = { choose: 450, slide: 700, shrink: 500 };

// Where the camera starts.
const ON_A_SECTION = { yaw: 0.5, pitch: 0.45 };
const ON_A_BODY = { yaw: 0.33, pitch: 0.3 };

export function mountStage(root, post, plot = null) {
  root.classList.add("stage");
  root.tabIndex = -1;
  root.innerHTML = STAGE_MARKUP;
  const one = (selector) => root.querySelector(selector);
  const part = (name) => one(`[data-part=${name}]`);
  const box = (name) => part(name).querySelector(".picture");
  const [scrubber, slider, ghostSlider, tip] = [
    ".scrubber",
    ".t-slider",
    ".ghost-slider",
    ".tip",
  ].map(one);
  const camera = { ...ON_A_SECTION };
  const spaceCamera = { yaw: 0.45, pitch: 0.3 };
  const drawn = {};
  const withChords = chordKeeper();
  let film = { stills: {}, total: 0 };
  let position = { seq: 0, state: "" };
  // Where the film stands.
  const playback = {
    // The step on screen.
    k: 0,
    // 0 before the first step; then 1 as a ray is chosen, 2 as X slides, and 3 once it has arrived.
    beat: 0,
    // How much of the ray has been removed, from 0 to 1.
    share: 1,
    // The notches by which the ghost's weight is lowered.
    lowered: 0,
    // Whether Play is on.
    playing: false,
    // Whether the step that the server sends next is to be animated.
    replay: false,
    // The animation frame that is waiting.
    timer: 0,
  };
  // The number of the last message to the server.
  let sent = 0;
  // Whether the user asked for three dimensions; null leaves that to the film.
  let turning = null;
  // An exported page holds both pictures, and keeps the user's choice itself.
  let chosenPicture = null;
  // Whether a notebook's kernel is taken to be gone, so that nothing more will arrive.
  let silent = false;

  const send = (message) => post?.({ ...message, seq: ++sent });
  const answered = () => !post || position.seq >= sent;
  const ended = () => film.ended && playback.k >= film.total;
  const picture = () => chosenPicture ?? film.picture ?? "plane";
  const otherPicture = () => (picture() === "plane" ? "basis" : "plane");
  const inSpace = () => Boolean(film.stills[playback.k]?.space && (turning ?? film.turned));
  const flatPlane = () => (inSpace() || drawn.plane?.chart?.unzoomed ? null : drawn.plane);
  const atoms = editableAtoms(box("plane"), {
    picture: flatPlane,
    atoms: () => film.atoms,
    panned: () => zoom.panned(),
    send,
    answered,
    redraw: draw,
  });
  const zoom = zoomable(box("plane"), { picture: flatPlane, busy: atoms.held, send, redraw: draw });
  const movable = { camera, served: Boolean(post), send, redraw: draw };
  const point = movablePoint(part("body"), part("point"), {
    ...movable,
    grab: () => (playback.playing = false),
  });
  const objective = movableObjective(part("sphere"), movable);
  const aside = asideIn(root);
  const stopLighting = listenToWords(root);
  const drawSpectrum = spectrumIn(box("spectrum"), plot);

  // What is on screen: the step's own pictures, or those of the ghost with its weight lowered.
  function viewOf(still) {
    const stepping = !part("transport").hidden;
    if (!still.ghost || picture() === "basis" || (stepping && !playback.lowered)) {
      const sentence =
        still.sentence +
        (picture() === "basis" ? (still.kind ?? "") : "") +
        (stepping ? still.hint : "");
      return {
        ...still,
        sentence,
        beat: Math.max(playback.beat, playback.k ? 1 : 0),
        share: playback.share,
      };
    }
    const { weights, measures, sentences, readouts } = still.ghost;
    const done = playback.lowered === weights.length - 1;
    const words = {
      sentence: sentences[done ? 2 : +(playback.lowered >= measures)],
      readouts: readouts[+done],
    };
    const spectrum = partWay(still.ghost.spectrum, still.ghost.spectra[playback.lowered], done);
    return {
      ...still.ghost,
      ...words,
      spectrum,
      details: still.details,
      lowering: true,
      beat: done ? 3 : playback.lowered ? 2 : 0,
      share: playback.lowered / (weights.length - 1),
    };
  }

  // The spectrahedron and the objectives. Returns the view, changed to show whatever is being dragged.
  function drawMovables(view) {
    const sphere = part("sphere").hidden ? null : film.stills[playback.k].sphere;
    const picked = objective.picked(sphere, playback.k > 0);
    if (sphere) drawn.sphere = objective.draw(sphere);
    if (!part("body").hidden && view.body)
      drawn.body = point.draw(
        film.body,
        view.body,
        view,
        picked?.point && { ...picked, ...(!picked.live && { point: view.body.rays.at(-1).point }) },
      );
    root.classList.toggle("moving-point", point.isMoved());
    root.classList.toggle("moving-objective", Boolean(picked?.live));
    if (point.isMoved()) return { ...view, sentence: drawn.body.sentence };
    if (!picked?.live) return view;
    const sentence = `This objective picks ${picked.isCorner ? "a corner" : "an extreme ray"} of rank ${picked.rank}.`;
    const inSection = picked.normal && (view.section || view.solid);
    return { ...view, sentence, ...(inSection && withPicked(view, picked, sphere.colour)) };
  }

  function drawPictures(still) {
    const options = { beat: still.beat, share: still.share };
    // The solid measures its box, which is quick only while nothing else has been redrawn.
    box("section").classList.toggle("solid-figure", Boolean(still.solid));
    if (still.solid && box("section").clientWidth) {
      describeFigure(part("section"), still.solid);
      drawn.section = drawSolid(box("section"), still.solid, camera, options);
    }
    const plane = inSpace()
      ? flattened(still.space, spaceCamera, still.beat)
      : still.plane && zoom.over(atoms.over(still.plane, playback.k <= 1 && film.kernel));
    const charts = { plane, section: still.section && withChords(still.section), bars: still.bars };
    const tall = part("spectrum").hidden ? 240 : 110;
    for (const [name, chart] of Object.entries(charts)) {
      if (!chart || part(name).hidden) continue;
      describeFigure(part(name), chart);
      drawn[name] = drawChart(
        box(name),
        chart,
        name === "bars" ? { ...options, area: [260, still.lowering ? tall : 40] } : options,
      );
    }
    Object.assign(drawn, drawBasis(part, basisCharts(film, still, playback.k), still.share));
    if (still.spectrum && !part("spectrum").hidden) {
      describeFigure(part("spectrum"), still.spectrum);
      drawn.spectrum = drawSpectrum(
        still.spectrum,
        root.popover ? Math.min(innerWidth / 80, 24) : 13,
      );
    }
    box("plane").classList.toggle("turnable", inSpace());

    const details = one(".details");
    setMarkup(details, (still.details ?? []).map(() => figureMarkup("detail")).join(""));
    still.details?.forEach((chart, j) => {
      describeFigure(details.children[j], chart);
      drawn[`detail ${j}`] = drawChart(details.children[j].children[1], chart, {
        area: chart.layers[0].kind === "image" ? [300, 300] : [480, 230],
      });
    });
  }

  function draw() {
    const still = film.stills[playback.k] ?? film.blank;
    const absent = {
      ghost: !still?.ghost,
      plane: !film.plane && !still?.plane,
      verdict: !film.verdict || !(film.judged || (ended() && playback.beat % 3 === 0)),
    };
    const hasBody = Boolean(film.body);
    const hasSphere = still
      ? Boolean(still.sphere) && !(still.ghost && playback.lowered)
      : film.objectives;
    Object.assign(absent, {
      body: !hasBody,
      point: !hasBody,
      spectrum: hasBody,
      sphere: !hasSphere,
      chain: !still?.chain,
      // Before the first step there is no sum, and no eigenvalue has been lowered.
      sum: !playback.k,
      bars: !playback.k && !playback.lowered && !film.without?.includes("transport"),
    });
    absent.section = hasBody && !film.body.isSection;
    // The objectives stand beside the picture of their face, in place of any other.
    if (hasSphere && !absent.section) absent.plane = absent.body = absent.point = true;
    const charts = basisCharts(film, still, playback.k);
    for (const name of PARTS_OF[otherPicture()]) absent[name] = true;
    for (const name of ["angles", "ranks"]) absent[name] ||= Boolean(still) && !charts[name];
    const tools = one("[data-tool=view]");
    const toolsOwner = part(picture() === "basis" ? "ray" : absent.section ? "body" : "section");
    if (tools.parentNode !== toolsOwner) toolsOwner.append(tools);
    root.classList.toggle("in-basis", picture() === "basis");
    // Unlike setting `hidden`, toggling it costs nothing where it stays the same.
    for (const element of root.querySelectorAll("[data-part]")) {
      const name = element.dataset.part;
      element.toggleAttribute("hidden", Boolean(absent[name] || film.without?.includes(name)));
    }
    const figures = root.querySelectorAll(".pictures > figure:not([hidden], .aside-chart)");
    root.classList.toggle("one-picture", figures.length === 1);
    root.classList.toggle("angles-alone", !part("angles").hidden && part("ranks").hidden);
    for (const name of ["view", "redraw", "story"])
      root.classList.toggle(`without-${name}`, Boolean(film.without?.includes(name)));
    root.classList.toggle("finished", ended() && playback.k > 0);
    root.classList.toggle("in-3d", Boolean(film.solid));
    root.classList.toggle("empty", !film.total);
    setMarkup(part("verdict"), film.verdict ?? "");
    const nothing = film.ended && !film.total;
    const missing = !still && !nothing && position.state !== "cancelled";
    const waiting =
      missing || (!silent && (position.state === "opening" || (playback.replay && !answered())));
    const task = film.total && missing ? "Drawing…" : "Computing…";
    one(".waiting").toggleAttribute("hidden", !waiting);
    setMarkup(one(".waiting"), silent ? "Run the cell again to see this." : task);
    const view = still && drawMovables(viewOf(still));
    root.classList.toggle("lowering", Boolean(view?.lowering));
    root.classList.toggle("with-ghost", Boolean(still?.ghost));
    if (view) drawPictures(view);
    const pictures = ["plane", "section"]
      .filter((name) => !part(name).hidden)
      .map((name) => drawn[name]);
    drawControls(root, {
      film,
      still,
      position,
      k: playback.k,
      beat: playback.beat,
      share: playback.share,
      lowered: playback.lowered,
      playing: playback.playing,
      inSpace: inSpace(),
      served: Boolean(post),
      pictures,
      picture: picture(),
    });
    if (!view || !film.total) return;
    setMarkup(one(".sentence"), escaped(view.sentence));
    setMarkup(one(".readouts"), view.readouts);
    setMarkup(part("chain"), still.chain);
    setMarkup(part("sum"), sumMarkup(film, still, playback.k, playback.beat));
  }

  function animate() {
    const start = performance.now();
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const tick = () => {
      const time = performance.now() - start;
      const slid = still ? 1 : (time - BEATS.choose) / BEATS.slide;
      const now = [slid < 0 ? 1 : slid < 1 ? 2 : 3, Math.max(0, Math.min(1, slid))];
      if (time < 1 || now[0] !== playback.beat || now[1] !== playback.share) {
        [playback.beat, playback.share] = now;
        draw();
      }
      if (time < BEATS.choose + BEATS.slide + BEATS.shrink)
        playback.timer = requestAnimationFrame(tick);
      else if (playback.playing && !ended()) go(playback.k + 1, true);
      else {
        playback.playing = false;
        draw();
      }
    };
    playback.beat = -1;
    tick();
  }

  function forgetMoves() {
    point.forget();
    objective.forget();
  }

  function arrive(step, moving) {
    cancelAnimationFrame(playback.timer);
    if (!post) forgetMoves();
    [playback.k, playback.beat, playback.share, playback.lowered] = [step, step ? 3 : 0, 1, 0];
    root.dispatchEvent(new CustomEvent("arrived", { detail: step }));
    if (moving && step) animate();
    else draw();
  }

  // A step that is not computed yet is asked for, and shown when the server has it.
  function go(step, moving = false) {
    step = Math.max(0, film.ended ? Math.min(step, film.total) : step);
    if (step === playback.k) return arrive(playback.k, playback.playing && !ended());
    send({ k: step });
    if (step <= film.total) arrive(step, moving);
    else playback.replay = moving;
  }

  const paused = (action) => () => {
    playback.playing = false;
    action();
  };
  const again = (message) => {
    [playback.playing, playback.replay] = [false, true];
    send(message);
    draw();
  };
  const present = () => {
    togglePresenting(root);
    draw();
  };
  const actions = {
    back: paused(() => go(playback.k - 1)),
    step: paused(() => go(playback.k + 1, true)),
    end: paused(() => go(1e9)),
    reset: paused(() => go(0)),
    play() {
      playback.playing = !playback.playing;
      if (playback.playing) go(ended() && playback.k > 1 ? 1 : playback.k + 1, true);
      else draw();
    },
    cancel: paused(() => send({ cancel: true })),
    redraw: () => again({ redraw: true }),
    flat: () => again({ view: "2d" }),
    solid: () => again({ view: "3d" }),
    objectives: () => send({ objectives: !film.objectives }),
    centre: point.centre,
    picture() {
      [playback.playing, playback.lowered] = [false, 0];
      if (post) send({ picture: otherPicture() });
      else chosenPicture = otherPicture();
      draw();
    },
    turn() {
      turning = !inSpace();
      draw();
    },
    add: atoms.add,
    remove: atoms.remove,
    undo: () => position.undo && send({ undo: true }),
    redo: () => position.redo && send({ undo: false }),
    nearer: () => zoom.by(1 / 1.6),
    further: () => zoom.by(1.6),
    fit: zoom.fit,
    present,
    ask: () => root.dispatchEvent(new Event("ask")),
  };
  // The spectrum and the bars are small on the stage, and are saved at a size of their own.
  function save(figure) {
    const name = figure.dataset.part;
    const still = film.stills[playback.k];
    const view = viewOf(still);
    if (name === "sum") return saveSum(film.whole, still);
    if (name === "spectrum" || name === "bars")
      return saveSvg([panelOf(view[name], { ...view, area: SAVED_CHART })]);
    saveSvg([
      drawn[
        name === "detail" ? `detail ${[...figure.parentNode.children].indexOf(figure)}` : name
      ].panel(),
    ]);
  }

  root.addEventListener("click", (event) => {
    if (event.target.matches(".save"))
      return film.stills[playback.k] && save(event.target.parentNode);
    const { dataset = {} } = event.target.closest("button") ?? {};
    const corner =
      box("section").contains(event.target) && !camera.moved
        ? drawn.section?.pointed(event)?.corner
        : dataset.corner;
    const ranks = ["ranks", "cells"].find(
      (name) => box(name).contains(event.target) && drawn[name]?.chart.layers[0].name === "cursor",
    );
    if (ranks) paused(() => go(Math.round(drawn[ranks].place(event)[0])))();
    else if (dataset.do) actions[dataset.do]();
    else if (dataset.step) paused(() => go(+dataset.step))();
    else if (post && corner >= 0) again({ corner: +corner });
  });
  root.addEventListener("change", (event) => {
    if (event.target.tagName !== "SELECT") return;
    const axes = [...root.querySelectorAll("[data-tool=axes] select")].map(
      (select) => select.selectedIndex,
    );
    send({ axes: axes[0] === axes[1] ? [...film.axes].reverse() : axes });
  });
  scrubber.addEventListener(
    "input",
    paused(() => go(+scrubber.value)),
  );
  slider.addEventListener("input", () => {
    cancelAnimationFrame(playback.timer);
    [playback.playing, playback.lowered, playback.share, playback.beat] = [
      false,
      0,
      +slider.value,
      +slider.value < 1 ? 2 : 3,
    ];
    draw();
  });
  ghostSlider.addEventListener("input", () => {
    cancelAnimationFrame(playback.timer);
    [playback.playing, playback.lowered, playback.share, playback.beat] = [
      false,
      ghostSlider.max - ghostSlider.value,
      1,
      playback.k ? 3 : 0,
    ];
    draw();
  });
  for (const name of ["plane", "section", "spectrum", "cells", "ranks"]) {
    box(name).addEventListener("pointermove", (event) => {
      const text = event.buttons ? null : drawn[name]?.pointed(event)?.tip;
      const { left, top, width } = root.getBoundingClientRect();
      Object.assign(tip, { hidden: !text, textContent: post ? text : text?.split(";")[0] });
      const x = Math.min(event.clientX - left + 12, width - tip.offsetWidth);
      Object.assign(tip.style, { left: `${x}px`, top: `${event.clientY - top + 16}px` });
    });
    box(name).addEventListener("pointerleave", () => (tip.hidden = true));
  }
  turnable(box("section"), camera, () => film.stills[playback.k]?.solid, draw);
  turnable(box("body"), camera, () => film.body?.names.length === 3, draw);
  turnable(box("sphere"), camera, () => film.stills[playback.k]?.sphere?.size === 3, draw);
  turnable(box("plane"), spaceCamera, inSpace, draw);
  new ResizeObserver(() => film.stills[playback.k]?.solid && draw()).observe(box("section"));
  const keys = () => ({
    ...(!part("transport").hidden && {
      ArrowRight: actions.step,
      ArrowLeft: actions.back,
      " ": actions.play,
    }),
    ...(root.popover && { PageDown: actions.step, PageUp: actions.back, Escape: present }),
    ...(film.atoms && {
      "Control+z": actions.undo,
      "Control+Shift+z": actions.redo,
      "Control+y": actions.redo,
    }),
  });
  const stopKeys = listenToKeys(root, keys, () => !film.inline);

  return (root.stage = {
    drawn,
    go,
    showAside: aside.show,
    setSilent(value) {
      silent = value;
      draw();
    },
    // The model is the truth: once the server has heard everything, its step is the one shown.
    show(next, reported = position) {
      const changed = next.run !== film.run || next.solid !== film.solid;
      if (Boolean(next.body) !== Boolean(film.body))
        Object.assign(camera, next.body ? ON_A_BODY : ON_A_SECTION);
      [film, position] = [next, reported];
      if (!film.stills[playback.k]?.ghost && answered()) playback.lowered = 0;
      sent = Math.max(sent, position.seq);
      const wanted =
        post && answered() && film.run && position.run === film.run
          ? position.k
          : Math.min(playback.k, film.total);
      if (wanted !== playback.k || (changed && playback.replay)) arrive(wanted, playback.replay);
      if (answered() && position.state !== "busy") playback.replay = false;
      if (post && answered()) zoom.settle();
      if (post && answered()) forgetMoves();
      atoms.flush();
      draw();
    },
    remove() {
      cancelAnimationFrame(playback.timer);
      stopKeys();
      stopLighting();
      zoom.remove();
    },
  });
}
