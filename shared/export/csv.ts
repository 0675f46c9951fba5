// This file writes documents as rows. Nested fields become dotted columns, and an array is one cell of JSON.
import { ByteWriter } from '../bson/byte-writer';
import { BsonNode } from '../bson/node';
import { decodeUtf8 } from '../bson/utf8';
import { typeCodes } from '../bson/value';
import { cellText, escapeFormula } from '../documents/spreadsheet';
import { SextantError } from '../errors';
import { escapeName } from '../import/field-paths';
import { limits } from '../limits';
import { formatCount } from '../quantities';
import { JsonWriter } from './bson-to-json';

function flatten(node: BsonNode, prefix: string, cells: Map<string, BsonNode>): Map<string, BsonNode> {
  for (const child of node.children()) {
    const path = prefix + escapeName(child.name);
    if (child.type === 'object' && !child.isEmpty) flatten(child, `${path}.`, cells);
    else {
      // BSON allows a name twice in one document.
      let column = path;
      for (let copy = 2; cells.has(column); copy++) column = `${path} (${copy})`;
      cells.set(column, child);
    }
  }
  return cells;
}

/** Every document must be given to `learn` before the first is given to `row`. */
export class CsvTable {
  readonly #columns: Set<string> = new Set();
  readonly #json: ByteWriter = new ByteWriter();

  constructor(private readonly delimiter: string) {}

  learn(document: Uint8Array): void {
    for (const column of flatten(BsonNode.document(document), '', new Map()).keys()) this.#columns.add(column);
    if (this.#columns.size > limits.csvColumns)
      throw new SextantError(
        'TooWide',
        `These documents have more than ${formatCount(limits.csvColumns)} fields between them, which no spreadsheet holds.`,
        {
          hint: 'Export fewer fields with a projection, or export JSON.',
        },
      );
  }

  header(): string {
    return this.#columns.size > 0 ? this.#line(Array.from(this.#columns, escapeFormula)) : '';
  }

  row(document: Uint8Array): string {
    const cells = flatten(BsonNode.document(document), '', new Map());
    return this.#line(Array.from(this.#columns, (column) => this.#cell(cells.get(column))));
  }

  #cell(node: BsonNode | undefined): string {
    if (!node || node.type === 'null') return '';
    if (node.isContainer) {
      this.#json.length = 0;
      new JsonWriter(this.#json).write(node.raw, typeCodes[node.type]);
      return decodeUtf8(this.#json.bytes.subarray(0, this.#json.length));
    }
    return cellText(node, {});
  }

  /** Every usual separator is quoted: a spreadsheet set for another would start a cell, and so a formula, after it. */
  #line(cells: readonly string[]): string {
    const quoted = cells.map((cell) =>
      /[",;\t\r\n]|^\s|\s$/.test(cell) || cell.includes(this.delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell,
    );
    return `${quoted.join(this.delimiter) || '""'}\r\n`;
  }
}
