import { useState } from 'react';
import { optionProblems, type OptionProblems } from '../../../shared/connections/options';
import { maskSecrets } from '../../../shared/connections/secrets';
import { isSshOption, withoutSsh } from '../../../shared/connections/ssh';
import { formatUri, parseUri, type UriParts } from '../../../shared/connections/uri';
import { errorData, errorText } from '../../../shared/errors';

export interface UriForm {
  /** The connection string as other programs would take it. The SSH tunnel is only in the fields. */
  text: string;
  /** The text with its secrets starred out. */
  masked: string;
  /** The whole connection string, with the SSH tunnel's options. */
  uri: string;
  parts: UriParts;
  problem?: string;
  problems: OptionProblems;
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

function textOf(parts: UriParts): string {
  return withoutSsh(parts).options.length > 0 || parts.hosts || parts.username ? formatUri(withoutSsh(parts)) : '';
}

/** Keeps a connection string and its fields in step. The side being typed in is never rewritten. */
export function useUriForm(initial: string): UriForm {
  const [state, setState] = useState(() => {
    const { parts } = read(initial);
    return { text: parts ? textOf(parts) : initial, parts: parts ?? blank, fromFields: false };
  });
  const { text, parts, fromFields } = state;
  const { problem } = read(text);
  const problems = optionProblems(parts);
  const shown = withoutSsh(parts);
  const hidden = maskSecrets(shown);
  const setText = (next: string): void => {
    const typed = read(next).parts;
    const tunnel = typed?.options.some(isSshOption) ? [] : parts.options.filter(isSshOption);
    setState({
      text: next,
      parts: typed ? { ...typed, options: [...typed.options, ...tunnel] } : parts,
      fromFields: false,
    });
  };
  return {
    text,
    parts,
    problems,
    uri: formatUri(parts),
    masked: (problem && !fromFields) || hidden === shown ? text : formatUri(hidden),
    problem: fromFields && !parts.hosts ? undefined : problem,
    valid: !problem && parts.hosts !== '' && Object.keys(problems).length === 0,
    setText,
    setParts: (next) => setState({ text: textOf(next), parts: next, fromFields: true }),
  };
}
