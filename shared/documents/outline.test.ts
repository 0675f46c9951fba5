import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeDocument } from '../bson/encode';
import { BsonNode } from '../bson/node';
import { anyDocument } from '../testing/arbitraries';
import { nodeOf } from '../testing/documents';
import { Outline } from './outline';

const rowsOf = (outline) => Array.from({ length: outline.rowCount }, (_, row) => outline.rowAt(row));
const identify = ({ document, node, depth, closing }) => [document, node.start, depth, closing].join();

test('any row, after any folding, is the row that a plain walk gives', () => {
  fc.assert(
    fc.property(
      fc.array(anyDocument, { minLength: 1, maxLength: 3 }),
      fc.constantFrom('tree', 'json'),
      fc.array(fc.nat()),
      (values, style, toggles) => {
        const documents = values.map((value) => BsonNode.document(encodeDocument(value)));
        const outline = new Outline(style);
        outline.sync(documents, 0);
        const toggled = new Map();
        for (const toggle of toggles) {
          const { branch, document, node } = outline.rowAt(toggle % outline.rowCount);
          if (!branch) continue;
          toggled.set(`${document} ${node.start}`, !branch.open);
          outline.setOpen(branch, !branch.open);
          expect(outline.rowAt(outline.rowOf(document, branch)).branch).toBe(branch);
        }
        const walk = (node, document, depth) => {
          const row = { node, document, depth, closing: false };
          const open =
            !node.isEmpty && (toggled.get(`${document} ${node.start}`) ?? (style === 'json' || document + depth === 0));
          if (!open) return [row];
          const inner = [...node.children()].flatMap((child) => walk(child, document, depth + 1));
          return [row, ...inner, ...(style === 'json' ? [{ ...row, closing: true }] : [])];
        };
        expect(rowsOf(outline).map(identify)).toEqual(
          documents.flatMap((node, index) => walk(node, index, 0)).map(identify),
        );
      },
    ),
  );
});

test('counts the rows that leave with released documents', () => {
  const documents = ['{ a: [1, 2] }', '{ b: 1 }', '{ c: 1 }'].map(nodeOf);
  const outline = new Outline('json');
  outline.sync(documents.slice(0, 2), 0);
  outline.sync(documents.slice(1), 1);
  expect(outline.releasedRows).toBe(6);
  expect(rowsOf(outline).map(({ node }) => node.name)).toEqual(['', 'b', '', '', 'c', '']);
});

test('leaves a very large array folded', () => {
  const outline = new Outline('json');
  outline.sync([nodeOf(`{ big: [${'1,'.repeat(20_000)}] }`)], 0);
  expect(outline.rowCount).toBe(3);
});
