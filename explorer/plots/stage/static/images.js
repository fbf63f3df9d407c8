// Heat maps and their colour scales.

export const channels = (hex) => [1, 3, 5].map((j) => parseInt(hex.slice(j, j + 2), 16));

// A picture of one pixel for each of the `shades`, which are listed row by row.
function painted(shades, width, { palette, shades: top }) {
  const stops = palette.map(channels);
  const last = stops.length - 1;
  const colours = Array.from({ length: top + 1 }, (_, shade) => {
    const along = (shade / top) * last;
    const j = Math.min(Math.floor(along), last - 1);
    return [...stops[j].map((low, c) => low + (stops[j + 1][c] - low) * (along - j)), 255];
  });
  const pixels = new Uint8ClampedArray(4 * shades.length);
  shades.forEach((shade, j) => pixels.set(colours[shade], 4 * j));
  const canvas = Object.assign(document.createElement("canvas"), {
    width,
    height: shades.length / width,
  });
  canvas
    .getContext("2d", { willReadFrequently: true })
    .putImageData(new ImageData(pixels, width), 0, 0);
  return canvas;
}

// The shades of a symmetric matrix on a root scale, a `share` of the way from its start.
function rootShades({ data, start, style }, share) {
  const size = data.diagonal.length;
  const shadeOf = (name, j) => {
    const end = data[name][j] ?? 0;
    const value = start ? end + (1 - share) * ((start[name][j] ?? 0) - end) : end;
    const signedRoot = Math.sign(value) * Math.sqrt(Math.min(Math.abs(value), 1));
    return Math.round(((1 + signedRoot) / 2) * style.shades);
  };
  const shades = new Uint8Array(size * size);
  let term = 0;
  for (let row = 0; row < size; row++) {
    shades[row * size + row] = shadeOf("diagonal", row);
    for (let column = row + 1; column < size; column++)
      shades[row * size + column] = shades[column * size + row] = shadeOf("mixed", term++);
  }
  return shades;
}

function cellsOf(layer, share) {
  const { image, diagonal } = layer.data;
  const shades = image ? image.flat() : rootShades(layer, share);
  return painted(shades, (image?.[0] ?? diagonal).length, layer.style);
}

// Pixels across a saved image, at least. Some programs blur a smaller one, whatever its style says.
const SAVED_PIXELS = 900;

export function enlargedUrl(layer, share) {
  const cells = cellsOf(layer, share);
  const factor = Math.ceil(SAVED_PIXELS / cells.width);
  const canvas = Object.assign(document.createElement("canvas"), {
    width: factor * cells.width,
    height: factor * cells.height,
  });
  Object.assign(canvas.getContext("2d"), { imageSmoothingEnabled: false }).drawImage(
    cells,
    0,
    0,
    canvas.width,
    canvas.height,
  );
  return canvas.toDataURL();
}

// The picture of an image layer. One that moves is painted again for each `share` of t.
export function imageUrl(layer, share = 1) {
  const wanted = layer.start ? share : 1;
  if (layer.painted?.share !== wanted) {
    layer.painted = { share: wanted, url: cellsOf(layer, wanted).toDataURL() };
  }
  return layer.painted.url;
}

// The width that a scale takes beside its picture.
export const SCALE_WIDTH = 70;

export const shortNumber = (value) => {
  const size = Math.abs(value);
  const text =
    size && (size < 0.01 || size >= 1e4)
      ? value.toExponential(1).replace("+", "")
      : +value.toPrecision(2);
  return String(text).replace(/^-/, "−");
};

export function scaleSvg(layer, left, height) {
  const { low, high, log, root, shades } = layer.style;
  layer.scaleUrl ??= painted(
    Array.from({ length: shades + 1 }, (_, j) => shades - j),
    1,
    layer.style,
  ).toDataURL();
  const middle = log ? Math.sqrt(low * high) : (low + high) / 2;
  const values = root ? [high, high / 4, 0, low / 4, low] : [high, middle, low];
  const labels = values.map(
    (value, j) =>
      `<text x="${left + 15}" y="${11 + (j * (height - 14)) / (values.length - 1)}">${shortNumber(value)}</text>`,
  );
  const place = `x="${left}" y="4" width="11" height="${height}"`;
  return `<g class="axes scale"><image href="${layer.scaleUrl}" ${place} preserveAspectRatio="none"/><rect class="viewport" ${place}/>${labels.join("")}</g>`;
}
