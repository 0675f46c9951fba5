import { ChevronsUpDown } from 'lucide-react';
import { use, useEffect, useId, useReducer, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import { trailOf, type Outline, type OutlineRow } from '../../shared/documents/outline';
import { compareActions } from '../editing/compare';
import { ContextMenu, type Actions } from '../ui/Menu';
import { Twisty } from '../ui/Twisty';
import { useVirtualRows, type ScrollMemory } from '../ui/use-virtual-rows';
import { usePrintOptions, useSettings } from '../workspace/settings';
import { COMPUTED, Editing, type Spot } from './editor';
import { JsonRow, TreeRow } from './outline-rows';
import './outline.css';
import { DocumentSource, refineActions } from './refine';
import { copyValue, valueActions, viewValue, type Place } from './value-actions';

interface Props {
  label: string;
  outline: Outline;
  documents: readonly BsonNode[];
  released?: number;
  /** The number of the first document, when that is not its position. */
  firstNumber?: number;
  memory?: ScrollMemory;
  /** How a field differs from what it was, in a word. */
  mark?: (document: BsonNode, path: readonly string[]) => string | undefined;
  onShow?: (first: number, last: number) => void;
}

const JSON_ROW_HEIGHT = 20;

function placeOf(row: OutlineRow): Place {
  const [document = row.node, ...fields] = trailOf(row);
  return { document, path: fields.map(({ name }) => name), node: row.node };
}

/** Documents as a tree or as JSON. Only the rows in view are read from their bytes. */
export function OutlineView({
  label,
  outline,
  documents,
  released = 0,
  firstNumber = released + 1,
  memory,
  onShow,
  mark: givenMark,
}: Props): ReactNode {
  outline.sync(documents, released);
  const { rowCount, releasedRows, style } = outline;
  const json = style === 'json';
  const id = useId();
  const { jsonSyntax } = useSettings();
  const options = { ...usePrintOptions(), syntax: json ? jsonSyntax : undefined };
  const list = useVirtualRows({
    count: rowCount,
    rowHeight: json ? JSON_ROW_HEIGHT : undefined,
    releasedRows,
    memory,
    takesFocus: onShow !== undefined,
  });
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const source = use(DocumentSource);
  const editor = use(Editing);
  const mark = givenMark ?? editor?.mark;
  const [cursor, setCursor] = useState(-1);
  const focus = Math.min(cursor - releasedRows, rowCount - 1);
  const [firstShown, lastShown] = [list.firstVisible, list.lastVisible].map((row) => outline.rowAt(row)?.document ?? 0);

  useEffect(() => onShow?.(firstShown ?? 0, lastShown ?? 0), [onShow, firstShown, lastShown, documents]);

  const moveTo = (row: number): void => {
    setCursor(row + releasedRows);
    list.reveal(row);
  };

  const setOpen = ({ branch, document }: OutlineRow, open: boolean, deep: boolean = false): void => {
    if (!branch) return;
    outline.setOpen(branch, open, deep);
    moveTo(outline.rowOf(document, branch));
    redraw();
  };

  const spotOf = (row: OutlineRow): Spot => ({
    ...placeOf(row),
    element:
      document.getElementById(`${id}-${focus}`)?.querySelector('.outline-value, .json-text') ?? list.scroller.current,
    unfold: () => setOpen(outline.rowAt(focus) ?? row, true),
  });

  const edit = (row: OutlineRow): void => (editor ? editor.edit(spotOf(row)) : viewValue(placeOf(row), COMPUTED));
  const activate = (row: OutlineRow): void => (row.branch ? setOpen(row, !row.branch.open) : edit(row));

  const onKeyDown = (event: KeyboardEvent): void => {
    const row = outline.rowAt(focus);
    const to = list.step(event, focus);
    if (to !== undefined) moveTo(to);
    else if (!row) return;
    else if (event.key === 'ArrowRight' && row.branch?.open) moveTo(Math.min(focus + 1, rowCount - 1));
    else if (event.key === 'ArrowRight' || event.key === '*') setOpen(row, true, event.key === '*');
    else if (event.key === 'ArrowLeft' && row.branch?.open) setOpen(row, false);
    else if (event.key === 'ArrowLeft' && row.parent) moveTo(outline.rowOf(row.document, row.parent));
    else if (event.key === 'Enter') activate(row);
    else if (event.key === 'F2') edit(row);
    else if (event.key === ' ') viewValue(placeOf(row));
    else if (event.key === 'Delete' && row.depth > 0) editor?.removeField(placeOf(row));
    else if (event.key === 'Delete') editor?.removeDocuments([row.node]);
    else if (event.key === 'c' && (event.ctrlKey || event.metaKey) && getSelection()?.isCollapsed)
      copyValue(row.node, 'the value', options.syntax);
    else return;
    event.preventDefault();
  };

  const actions = (): Actions => {
    const row = outline.rowAt(focus);
    if (!row) return [];
    const place = placeOf(row);
    return [
      [row.branch && { label: 'Expand all', icon: ChevronsUpDown, shortcut: '*', run: () => setOpen(row, true, true) }],
      ...(editor?.actions(spotOf(row), [place.document]) ?? []),
      refineActions(source, place),
      ...valueActions(place),
      compareActions(source?.target, place.document, []),
    ];
  };

  const drawRow = (index: number): ReactNode => {
    const row = outline.rowAt(index);
    if (!row) return null;
    const Row = json ? JsonRow : TreeRow;
    const place = mark && !row.closing && placeOf(row);
    const change = place ? mark(place.document, place.path) : undefined;
    const open = row.closing ? undefined : row.branch?.open;
    return (
      <div
        key={index + releasedRows}
        id={`${id}-${index}`}
        role="treeitem"
        className="outline-row"
        data-change={change}
        aria-description={change}
        aria-level={row.depth + 1}
        aria-expanded={open}
        aria-selected={index === focus}
        onPointerDown={() => setCursor(index + releasedRows)}
        onDoubleClick={() => (json && (row.branch ?? !editor) ? undefined : activate(row))}
      >
        <Row
          row={row}
          number={firstNumber + row.document}
          options={options}
          twisty={<Twisty open={open} onClick={(event) => setOpen(row, !open, event.altKey)} />}
        />
      </div>
    );
  };

  return (
    <ContextMenu actions={actions}>
      <div
        ref={list.scroller}
        className={`scroller mono outline ${style}`}
        role="tree"
        aria-label={label}
        aria-activedescendant={list.indexes.includes(focus) ? `${id}-${focus}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onFocus={(event) =>
          focus < 0 && event.target.matches(':focus-visible') && setCursor(list.firstVisible + releasedRows)
        }
      >
        <div style={list.spacerStyle}>
          <div style={list.rowsStyle}>{list.indexes.map(drawRow)}</div>
        </div>
      </div>
    </ContextMenu>
  );
}
