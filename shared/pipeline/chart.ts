// The results of a pipeline, as the points of a chart.
import { valueOf } from '../bson/decode';
import type { BsonNode } from '../bson/node';
import { formatDecimal } from '../bson/scalars';
import { isNumeric, numberOf } from '../bson/value';
import { limits } from '../limits';
import { sampleFields } from '../query/fields';
import { previewPlain } from '../syntax/preview';
import type { PrintOptions } from '../syntax/print';

export interface ChartData {
  labels: string[];
  /** A value is null where the document has no finite number. */
  values: (number | null)[];
  /** The position of each point, when every label is a number or a date. The points are then in that order. */
  positions?: number[];
  dates: boolean;
}

const LABEL_CHARS = 40;

/** Returns the fields that can label a point, and those that can be its value. Fields inside arrays can be neither. */
export function chartFields(documents: readonly BsonNode[]): { labels: string[]; values: string[] } {
  const all = sampleFields(documents.slice(0, limits.pageDocuments));
  const arrays = all.filter(({ types }) => types.includes('array'));
  const fields = all.filter(({ path }) => !arrays.some((array) => `${path}.`.startsWith(`${array.path}.`)));
  return {
    labels: fields.map(({ path }) => path),
    values: fields.filter(({ types }) => types.some(isNumeric)).map(({ path }) => path),
  };
}

function quantity(node: BsonNode | undefined): number | null {
  const value = node && (isNumeric(node.type) || node.type === 'date') ? valueOf(node) : undefined;
  const number =
    value?.type === 'decimal'
      ? Number(formatDecimal(value.bytes))
      : value?.type === 'date'
        ? Number(value.ms)
        : numberOf(value);
  return number !== undefined && Number.isFinite(number) ? number : null;
}

export function chartData(
  documents: readonly BsonNode[],
  labelPath: string,
  valuePath: string,
  spaced: boolean,
  options: PrintOptions,
): ChartData {
  const points = documents.slice(0, limits.chartPoints).map((document) => {
    const label = document.at(labelPath.split('.'));
    const value = document.at(valuePath.split('.'));
    const text = label ? previewPlain(label, options, LABEL_CHARS) : '(missing)';
    return {
      text,
      date: label?.type === 'date',
      position: quantity(label),
      value: value?.type === 'date' ? null : quantity(value),
    };
  });
  const placed = spaced && points.every(({ position }) => position !== null);
  if (placed) points.sort((a, b) => (a.position ?? 0) - (b.position ?? 0));
  return {
    labels: points.map(({ text }) => text),
    values: points.map(({ value }) => value),
    positions: placed ? points.map(({ position }) => position ?? 0) : undefined,
    dates: points.every(({ date }) => date),
  };
}
