import { useState } from 'react';
import { maskSecrets } from '../../shared/connections/secrets';
import { formatUri, parseUri, type UriParts } from '../../shared/connections/uri';
import { errorData, errorText } from '../../shared/errors';

export interface UriForm {
  text: string;
  /** The text with its secrets starred out. */
  masked: string;
  parts: UriParts;
  problem?: string;
  valid: boolean;
  setText: (text: string) => void;
  setParts: (parts: UriParts) => void;
}

const blank: UriParts = { srv: false, hosts: '', username: '', password: '', database: '', options: [] };

function read(text: string): { parts?: UriParts; problem?: string } {
  try {
    return { parts: text.trim() ? parseUri(text) : blank };
  } catch (error) {
    return { problem: errorText(errorData(error)) };
  }
}

/** A connection string and its fields, kept in step. The side being typed in is never rewritten. */
export function useUriForm(initial: string): UriForm {
  const [state, setState] = useState(() => ({ text: initial, parts: read(initial).parts ?? blank, fromFields: false }));
  const { text, parts, fromFields } = state;
  const { problem } = read(text);
  const hidden = maskSecrets(parts);
  return {
    text,
    parts,
    masked: (problem && !fromFields) || hidden === parts ? text : formatUri(hidden),
    problem: fromFields && !parts.hosts ? undefined : problem,
    valid: !problem && parts.hosts !== '',
    setText: (next) => setState({ text: next, parts: read(next).parts ?? parts, fromFields: false }),
    setParts: (next) => setState({ text: formatUri(next), parts: next, fromFields: true }),
  };
}
