// Layers for a chart that is made in the browser. Places are [x, y] in the chart's coordinates.

import { placedNames } from "./space.js";

const NAME_SIZE = 16;

export const layerOf = (name, kind, data, style) => ({ name, kind, data, style, beats: [0, 3] });

const columnsOf = (places) => ({
  x: places.map((place) => place[0]),
  y: places.map((place) => place[1]),
});

export const lineLayer = (name, places, style) => layerOf(name, "line", columnsOf(places), style);

export const areaLayer = (name, places, style) =>
  layerOf(name, "area", columnsOf([...places, ...places.slice(0, 1)]), style);

// Each mark is {pixel, colour, size}, and may have a marker.
export function marksLayer(name, marks) {
  const data = {
    ...columnsOf(marks.map((mark) => mark.pixel)),
    colour: marks.map((mark) => mark.colour),
    size: marks.map((mark) => mark.size),
    marker: marks.map((mark) => mark.marker ?? "circle"),
  };
  return layerOf(name, "points", data, {
    fill_color: "@colour",
    size: "@size",
    marker: "@marker",
    line_color: "white",
    line_width: 1.5,
  });
}

export function textLayer(name, texts, size = NAME_SIZE) {
  const data = {
    x: texts.map(({ x }) => x),
    y: texts.map(({ y }) => y),
    text: texts.map((text) => text.name),
  };
  return layerOf(name, "text", data, { text_font_size: `${size}px` });
}

// The names of those marks that have one, each in a free place beside it, in a chart of this side.
export function namesLayer(marks, side) {
  const wanted = marks.map(({ pixel, name }) => ({ x: pixel[0], y: pixel[1], name }));
  return textLayer(
    "names",
    placedNames(wanted, [side, side], NAME_SIZE, (name) => 0.54 * NAME_SIZE * name.length),
  );
}
