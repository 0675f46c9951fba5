import { Copy, FileX } from 'lucide-react';
import { useMemo, useState, type ReactNode } from 'react';
import { decodeDocument } from '../../../shared/bson/decode';
import { modelKinds, type ModelKind } from '../../../shared/models/kinds';
import { pascalCase, singular } from '../../../shared/models/names';
import { plural } from '../../../shared/quantities';
import { namespaceOf, type Target } from '../../../shared/query/target';
import { useRequest } from '../../core/requests/use-request';
import { useSettings } from '../../core/settings/settings-store';
import { call } from '../../ipc';
import { CodeListing } from '../../results/CodeListing';
import { Button } from '../../ui/Button';
import { Dialog } from '../../ui/Dialog';
import { Input, Segmented } from '../../ui/fields';
import { Answered, Placeholder } from '../../ui/states';
import { copyText } from '../../ui/toasts';

const kinds = Object.entries(modelKinds).map(([value, { label }]) => ({ value: value as ModelKind, label }));

export default function ModelsDialog({ target, close }: { target: Target; close: () => void }): ReactNode {
  const { collection } = target;
  const { codeLanguage } = useSettings();
  const [kind, setKind] = useState<ModelKind>(
    codeLanguage === 'node' || codeLanguage === 'typescript' ? 'typescript' : 'go',
  );
  const [name, setName] = useState(pascalCase(singular(collection)));
  const answer = useRequest([target], (signal) =>
    Promise.all([call('schema.sample', { target }, signal), call('schema.indexes', { target }, signal)]),
  );
  const [schema, indexes] = answer.value ?? [];
  const code = useMemo(
    () =>
      schema?.root.count &&
      modelKinds[kind].generate({
        collection,
        name,
        root: schema.root,
        indexes: indexes?.map((bytes) => decodeDocument(bytes, 'keep')) ?? [],
      }),
    [kind, collection, name, schema, indexes],
  );
  const footer = (
    <>
      <span className="grow muted small">
        {schema && `From ${schema.whole ? 'all' : 'a sample of'} ${plural(schema.root.count, 'document')}. `}
        {modelKinds[kind].note} {schema && !indexes && kind === 'go' && 'No indexes could be listed.'}
      </span>
      <Button tone="primary" icon={Copy} disabled={!code} onClick={() => copyText('the model', () => code || '')}>
        Copy
      </Button>
    </>
  );
  return (
    <Dialog title={`Models of ${namespaceOf(target)}`} width={900} onClose={close} footer={footer}>
      <div className="row">
        <Segmented label="Language" value={kind} choices={kinds} onChange={setKind} />
        <span className="grow" />
        {kind !== 'validator' && (
          <label className="row muted small">
            Type
            <Input
              label="Type"
              className="mono"
              style={{ width: 200 }}
              maxLength={80}
              value={name}
              onChange={setName}
            />
          </label>
        )}
      </div>
      <Answered answer={answer} waiting="Sampling the collection…" retry={answer.reload}>
        {() =>
          code ? (
            <CodeListing label="Model" code={code} />
          ) : (
            <Placeholder icon={FileX} title="The collection has no documents to learn from" />
          )
        }
      </Answered>
    </Dialog>
  );
}
