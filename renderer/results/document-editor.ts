// What the document views need of whatever edits their documents.
import { createContext } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import type { BsonType } from '../../shared/bson/value';
import type { Actions } from '../ui/Menu';
import type { Place } from './value-actions';

/** A place, with where it is on screen. */
export interface Spot extends Place {
  element: Element | null;
  /** What other documents have there, for a field that this one lacks. */
  usualType?: BsonType;
  /** Shows what is inside it, in a view that folds. */
  unfold?: () => void;
}

export interface DocumentEditor {
  /** These documents with their unsaved changes. The same array while there are none. */
  overlay: (documents: readonly BsonNode[]) => readonly BsonNode[];
  /** Told of each fresh reading, so that unsaved changes lie on what is stored now. */
  reread: (documents: readonly BsonNode[]) => void;
  /** How an unsaved change has touched this place, in a word. */
  mark: (document: BsonNode, path: readonly string[]) => string | undefined;
  /** Where the value cannot be edited, it is shown with the reason. */
  edit: (spot: Spot) => void;
  editText: (document: BsonNode) => void;
  removeField: (place: Place) => void;
  removeDocuments: (documents: readonly BsonNode[]) => void;
  /** `selected` are the documents that a delete would take. */
  actions: (spot: Spot, selected: readonly BsonNode[]) => Actions;
}

/** Absent around a pipeline's documents. */
export const Editing = createContext<DocumentEditor | undefined>(undefined);

export const COMPUTED = 'A pipeline’s results are computed, and may not be stored like this. Edit under Documents.';
