// Unpacking the records that `columns.py` has packed field by field.

const [MISSING, INFINITE] = [1000, 1001];
const CURVE_BITS = 3;

/** `bytes` holds all the lowest bytes, then all the next, and so on. */
function fromBytes(bytes, Numbers) {
  const size = Numbers.BYTES_PER_ELEMENT;
  const count = bytes.length / size;
  const joined = new Uint8Array(bytes.length);
  for (let place = 0; place < size; place++) {
    for (let i = 0; i < count; i++) joined[i * size + place] = bytes[place * count + i];
  }
  return new Numbers(joined.buffer);
}

function figuresOf(bytes, count) {
  const powers = fromBytes(bytes.subarray(4 * count), Int16Array);
  return Array.from(fromBytes(bytes.subarray(0, 4 * count), Int32Array), (digits, i) => {
    if (powers[i] === MISSING) return null;
    return powers[i] === INFINITE ? digits * Infinity : Number(`${digits}e${powers[i]}`);
  });
}

function curvePointsOf(bytes) {
  let [slope, level] = [0, 0];
  const bits = fromBytes(bytes, Int32Array).map((step) => {
    slope = (slope + ((step >>> 1) ^ -(step & 1))) | 0;
    level = (level + slope) | 0;
    return level << CURVE_BITS;
  });
  return Array.from(new Float32Array(bits.buffer));
}

/** A function that gives the next so many of these items. */
function taker(items) {
  let start = 0;
  return (count) => items.slice(start, (start += count));
}

/** A field with no value is left out of its record. */
function unpackColumn(column, count, stores) {
  const inner = (part, size = count) => unpackColumn(part, size, stores);
  const each = (make) => Array.from({ length: count }, (_, i) => make(i));
  if ("same" in column) return each(() => column.same);
  if (column.each) return column.each;
  if (column.figures) return stores.figures(count);
  if (column.curve) return stores.points(count);
  if (column.picks) {
    const kinds = inner(column.of, column.count);
    return column.picks.map((pick) => kinds[pick]);
  }
  if (column.given) {
    const given = inner(column.given);
    const values = inner(column.of, given.filter(Boolean).length).values();
    return given.map((there) => (there ? values.next().value : null));
  }
  if (column.fields) {
    const fields = Object.entries(column.fields).map(([name, field]) => [name, inner(field)]);
    return each((i) => Object.fromEntries(fields.filter(([, all]) => all[i] != null).map(([name, all]) => [name, all[i]])));
  }
  const lengths = inner(column.lengths);
  if (column.places) {
    const places = column.places.map((place) => inner(place));
    return each((i) => places.map((place) => place[i]));
  }
  return lengths.map(taker(inner(column.items, lengths.reduce((sum, length) => sum + length, 0))));
}

async function unpack(base64) {
  const stream = new Blob([bytesOf(base64)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const start = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const { count, figures, column } = JSON.parse(new TextDecoder().decode(bytes.subarray(4, start)));
  const end = start + 6 * figures;
  return unpackColumn(column, count, {
    figures: taker(figuresOf(bytes.subarray(start, end), figures)),
    points: taker(curvePointsOf(bytes.subarray(end))),
  });
}
