// This file writes the cells of a row as one document. What a header implies is worked out once, and not for each row.
import type { ByteWriter } from '../bson/byte-writer';
import { writeValue } from '../bson/encode';
import { BsonNode } from '../bson/node';
import { encodeUtf8 } from '../bson/utf8';
import { typeCodes, type BsonValue } from '../bson/value';
import type { FieldPath } from './field-paths';

/** A node is a value that is encoded already. An empty cell is undefined. */
export type CellValue = BsonValue | BsonNode | undefined;

/** One field, and the columns that fill it or the fields inside it. */
export class NestedField {
  readonly #name: Uint8Array;
  readonly #columns: number[] = [];
  readonly #columnsInside: number[] = [];
  readonly #children: Map<string | number, NestedField> = new Map();
  #hasPositions: boolean = false;
  /** The columns of one child have another's between them. */
  #interleaved: boolean = false;
  #lastAdded: NestedField | undefined;

  private constructor(private readonly path: FieldPath) {
    this.#name = encodeUtf8(`${path.at(-1) ?? ''}\0`);
  }

  static of(paths: readonly FieldPath[]): NestedField {
    const root = new NestedField([]);
    for (const [column, path] of paths.entries()) root.#add(column, path);
    return root;
  }

  /** Writes the document or array that this field holds, and returns its type code. */
  write(out: ByteWriter, cells: readonly CellValue[]): number {
    const start = out.take(4);
    const positions = this.#hasPositions ? this.#filledPositions(cells) : undefined;
    if (!positions) for (const child of this.#inOrder(cells)) child.#writeField(out, cells);
    const length = positions ? Math.max(...positions) + 1 : 0;
    for (let index = 0; index < length; index++) {
      const element = this.#children.get(index);
      if (element && element.#writeField(out, cells)) continue;
      // An element that is left out becomes null, so that the others keep their places.
      out.byte(typeCodes.null);
      out.cstring(String(index));
    }
    out.byte(0);
    out.setLength(start);
    return positions ? typeCodes.array : typeCodes.object;
  }

  #add(column: number, path: FieldPath): void {
    const step = path[this.path.length];
    if (step === undefined) return void this.#columns.push(column);
    if (String(step).includes('\0')) throw new RangeError('A field name cannot hold a NUL character.');
    const child = this.#children.get(step) ?? new NestedField([...this.path, step]);
    this.#interleaved ||= this.#children.has(step) && child !== this.#lastAdded;
    this.#lastAdded = child;
    this.#children.set(step, child);
    this.#columnsInside.push(column);
    this.#hasPositions ||= typeof step === 'number';
    child.#add(column, path);
  }

  /** A field stands where its first filled cell does. */
  #inOrder(cells: readonly CellValue[]): Iterable<NestedField> {
    if (!this.#interleaved) return this.#children.values();
    const first = (child: NestedField): number =>
      Math.min(cells.length, ...[...child.#columns, ...child.#columnsInside].filter((column) => cells[column]));
    return [...this.#children.values()].sort((a, b) => first(a) - first(b));
  }

  /** Returns undefined if a named field is filled too, which makes the value a document and not an array. */
  #filledPositions(cells: readonly CellValue[]): number[] | undefined {
    const filled = [...this.#children]
      .filter(([, child]) => [...child.#columns, ...child.#columnsInside].some((column) => cells[column]))
      .map(([step]) => step);
    return filled.every((step) => typeof step === 'number') ? filled : undefined;
  }

  /** Returns false if no cell fills the field. */
  #writeField(out: ByteWriter, cells: readonly CellValue[]): boolean {
    const nested = this.#children.size > 0 && this.#columnsInside.some((column) => cells[column]);
    let cell: CellValue;
    for (const column of this.#columns) {
      if (cells[column] && (cell || nested)) throw new RangeError(`Two cells fill the field ${this.path.join('.')}.`);
      cell ??= cells[column];
    }
    if (!cell && !nested) return false;
    const element = out.take(1);
    out.copy(this.#name, 0, this.#name.length);
    if (cell instanceof BsonNode) out.copy(cell.bytes, cell.start, cell.end);
    else if (cell) writeValue(out, cell);
    const code = cell ? typeCodes[cell.type] : this.write(out, cells);
    out.bytes[element] = code;
    return true;
  }
}
