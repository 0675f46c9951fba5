// This file finds the columns of the results table from the documents as they arrive.
import type { BsonNode } from '../bson/node';
import type { BsonType } from '../bson/value';
import { limits } from '../limits';

export interface TableColumn {
  /** The path as JSON, which keeps a field named `a.b` apart from the field `b` inside `a`. */
  key: string;
  path: string[];
  types: BsonType[];
  /** The approximate number of characters in the column's longest value. */
  chars: number;
  expandable: boolean;
}

interface FieldTree {
  types: Set<BsonType>;
  chars: number;
  children: Map<string, FieldTree>;
}

const NESTED_PER_PAGE = 20_000;
const NESTED_SHAPES = 10_000;
const usualChars: Partial<Record<BsonType, number>> = {
  objectId: 24,
  date: 24,
  long: 19,
  binData: 36,
  timestamp: 34,
  regex: 20,
};

function charsOf(node: BsonNode): number {
  if (node.type === 'string') return node.byteLength - 5;
  return node.isContainer ? node.byteLength : (usualChars[node.type] ?? 9);
}

function newShape(): FieldTree {
  return { types: new Set(), chars: 0, children: new Map() };
}

export function columnKey(path: readonly string[]): string {
  return JSON.stringify(path);
}

export class ColumnFinder {
  /** Some document has more fields than the table has columns. */
  overflows: boolean = false;
  readonly #root: FieldTree = newShape();
  #budget: number = 0;
  #shapes: number = 0;

  add(documents: readonly BsonNode[]): void {
    this.#budget = NESTED_PER_PAGE;
    for (const document of documents) this.#visit(document, this.#root);
  }

  columns(expanded: readonly string[]): TableColumn[] {
    const list = (parent: FieldTree, prefix: string[]): TableColumn[] =>
      [...parent.children].flatMap(([name, shape]) => {
        const path = [...prefix, name];
        const expandable = shape.children.size > 0;
        const column: TableColumn = {
          key: columnKey(path),
          path,
          types: [...shape.types],
          chars: shape.chars,
          expandable,
        };
        if (!expandable || !expanded.includes(column.key)) return [column];
        // Where the field is sometimes a plain value, its own column stays so that the value is not hidden.
        const mixed = column.types.some((type) => type !== 'object' && type !== 'array' && type !== 'null');
        const cut = shape.types.has('array') && shape.children.size >= limits.expandedArrayColumns;
        return [...(mixed || cut ? [{ ...column, expandable: false }] : []), ...list(shape, path)];
      });
    return list(this.#root, []);
  }

  #visit(node: BsonNode, parent: FieldTree): void {
    const top = parent === this.#root;
    const most = node.type === 'array' ? limits.expandedArrayColumns : limits.tableColumns;
    for (const child of node.children(most + 1)) {
      if (!top) {
        if (this.#budget <= 0) return;
        this.#budget--;
      }
      const { name } = child;
      let shape = parent.children.get(name);
      if (!shape) {
        if (parent.children.size >= most || (!top && this.#shapes >= NESTED_SHAPES)) {
          this.overflows ||= top;
          continue;
        }
        if (!top) this.#shapes++;
        shape = newShape();
        parent.children.set(name, shape);
      }
      shape.types.add(child.type);
      shape.chars = Math.max(shape.chars, charsOf(child));
      if (child.isContainer) this.#visit(child, shape);
    }
  }
}
