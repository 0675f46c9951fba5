import { Copy } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { generateCode, languages } from '../../../shared/codegen/languages';
import { languageNames, URI_VARIABLE, type CodeForm } from '../../../shared/codegen/request';
import { errorData, type ErrorData } from '../../../shared/errors';
import { limits } from '../../../shared/limits';
import { changeSettings, useSettings } from '../../core/settings/settings-store';
import { CodeListing } from '../../results/CodeListing';
import type { OperationProps } from '../../results/operation';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Segmented, type Choice } from '../../ui/fields';
import { Problem } from '../../ui/states';
import { copyText } from '../../ui/toasts';

const shapes: readonly Choice<CodeForm>[] = [
  { value: 'snippet', label: 'Snippet' },
  { value: 'program', label: 'Whole program' },
];
const languageChoices = languageNames.map((value) => ({ value, label: languages[value].label }));

export default function CodeDialog({ target, operation, close }: OperationProps): ReactNode {
  const { codeLanguage } = useSettings();
  const [shape, setShape] = useState<CodeForm>('snippet');
  const { code, error } = useMemo((): { code?: string; error?: ErrorData } => {
    const { deadlineMs = limits.deadlineMs } = operation.query ?? operation.aggregation;
    try {
      return { code: generateCode(codeLanguage, { ...operation, ...target, deadlineMs }, shape) };
    } catch (cause) {
      return { error: errorData(cause) };
    }
  }, [codeLanguage, operation, target, shape]);

  const snippetNote =
    codeLanguage === 'mongosh' ? 'Paste it into a connected shell.' : 'It expects a connected client named client.';
  const footer = (
    <>
      <span className="grow muted small">
        {shape === 'program' ? `${languages[codeLanguage].usage} It connects to ${URI_VARIABLE}.` : snippetNote}
      </span>
      <Button tone="primary" icon={Copy} disabled={!code} onClick={() => copyText('the code', () => code ?? '')}>
        Copy
      </Button>
    </>
  );
  return (
    <Dialog
      title={`This ${operation.query ? 'query' : 'pipeline'} as code`}
      width={900}
      onClose={close}
      footer={footer}
    >
      <div className="row">
        <Segmented
          label="Language"
          value={codeLanguage}
          choices={languageChoices}
          onChange={(next) => changeSettings({ codeLanguage: next })}
        />
        <span className="grow" />
        <Segmented label="Shape" value={shape} choices={shapes} onChange={setShape} />
      </div>
      {error && <Problem error={error} />}
      {code && <CodeListing label="Exported code" code={code} />}
    </Dialog>
  );
}
