// This file says what the document views need from whatever edits their documents.
import { createContext } from 'react';
import type { BsonNode } from '../../shared/bson/node';
import type { BsonType } from '../../shared/bson/value';
import type { Actions } from '../ui/Menu';
import type { DocumentField } from './value-actions';

/** A field of a document, together with the element that shows it. */
export interface FieldOnScreen extends DocumentField {
  element: Element | null;
  /** The type that other documents have at this path, for a field that this one lacks. */
  usualType?: BsonType;
  /** Unfolds the value, in a view that folds. */
  unfold?: () => void;
}

export interface DocumentEditor {
  /** Returns these documents with their unsaved changes, or the same array if there are none. */
  overlay: (documents: readonly BsonNode[]) => readonly BsonNode[];
  /** This is called each time documents are read again, so that unsaved changes are based on what is stored now. */
  reread: (documents: readonly BsonNode[]) => void;
  /** Returns one word for how an unsaved change has touched this field. */
  mark: (document: BsonNode, path: readonly string[]) => string | undefined;
  /** Opens the value's editor. A value that cannot be edited is shown with the reason. */
  edit: (spot: FieldOnScreen) => void;
  editText: (document: BsonNode) => void;
  removeField: (place: DocumentField) => void;
  removeDocuments: (documents: readonly BsonNode[]) => void;
  /** `selected` are the documents that a delete would take. */
  actions: (spot: FieldOnScreen, selected: readonly BsonNode[]) => Actions;
}

/** A pipeline's documents have no editor, so the context is undefined around them. */
export const DocumentEditorContext = createContext<DocumentEditor | undefined>(undefined);

export const COMPUTED = 'A pipeline’s results are computed, and may not be stored like this. Edit under Documents.';
