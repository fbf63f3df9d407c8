// Heat maps and their colour scales.

export const channels = (hex) => [1, 3, 5].map((j) => parseInt(hex.slice(j, j + 2), 16));

// Rows of shades as a picture of one pixel each.
function painted(rows, { palette, shades }) {
  const canvas = Object.assign(document.createElement("canvas"), { width: rows[0].length, height: rows.length });
  const stops = palette.map(channels), last = stops.length - 1;
  const colour = (shade) => {
    const along = (shade / shades) * last, j = Math.min(Math.floor(along), last - 1);
    return stops[j].map((low, c) => low + (stops[j + 1][c] - low) * (along - j));
  };
  const pixels = new Uint8ClampedArray(rows.flat().flatMap((shade) => [...colour(shade), 255]));
  canvas.getContext("2d", { willReadFrequently: true }).putImageData(new ImageData(pixels, canvas.width), 0, 0);
  return canvas.toDataURL();
}

export const imageUrl = (layer) => (layer.url ??= painted(layer.data.image, layer.style));

// The width that a scale takes beside its picture.
export const SCALE_WIDTH = 70;

export const shortNumber = (value) => {
  const size = Math.abs(value), text = size && (size < 0.01 || size >= 1e4) ? value.toExponential(1).replace("+", "") : +value.toPrecision(2);
  return String(text).replace(/^-/, "−");
};

export function scaleSvg(layer, left, height) {
  const { low, high, log, shades } = layer.style;
  layer.scaleUrl ??= painted(Array.from({ length: shades + 1 }, (_, j) => [shades - j]), layer.style);
  const values = [high, log ? Math.sqrt(low * high) : (low + high) / 2, low];
  const labels = values.map((value, j) => `<text x="${left + 15}" y="${11 + (j * (height - 14)) / 2}">${shortNumber(value)}</text>`);
  const place = `x="${left}" y="4" width="11" height="${height}"`;
  return `<g class="axes scale"><image href="${layer.scaleUrl}" ${place} preserveAspectRatio="none"/><rect class="viewport" ${place}/>${labels.join("")}</g>`;
}
