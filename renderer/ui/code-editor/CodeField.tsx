import type { ReactNode } from 'react';
import type { SampledField } from '../../../shared/query/fields';
import type { Suggester } from '../../../shared/query/suggest';
import type { SyntaxProblem } from '../../../shared/syntax/tree';
import { Field, FieldNote } from '../fields';
import { useAfterTypingPause } from '../use-after-typing-pause';
import { CodeEditor } from './CodeEditor';

interface Props {
  label: string;
  placeholder: string;
  value: string;
  onChange: (value: string) => void;
  problem?: SyntaxProblem;
  suggester?: Suggester;
  fields?: readonly SampledField[];
}

/** A labelled field of a form that takes shell syntax. Its mistake is shown once typing pauses. */
export function CodeField({ problem: found, suggester, fields = [], ...editor }: Props): ReactNode {
  const problem = useAfterTypingPause(editor.value) === undefined ? undefined : found;
  return (
    <Field label={editor.label}>
      <CodeEditor
        inline
        {...editor}
        problem={problem}
        suggest={(context) => Promise.resolve(suggester?.(context, fields) ?? [])}
      />
      <FieldNote problem={problem?.message} />
    </Field>
  );
}
