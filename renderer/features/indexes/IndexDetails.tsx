import { Eye, EyeOff, Info, Trash2, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatMoment } from '../../../shared/bson/date';
import { documentOf } from '../../../shared/bson/value';
import { shellStatement } from '../../../shared/editing/statement';
import { ID_INDEX } from '../../../shared/indexes/analysis';
import { plural } from '../../../shared/quantities';
import { namespaceOf, type Target } from '../../../shared/query/target';
import { useSettings } from '../../core/settings/settings-store';
import { askConsent } from '../../core/writes/consent';
import { useWhyUnjournaledIsBarred } from '../../core/writes/why-barred';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import { Statement } from '../../results/Statement';
import { Button } from '../../ui/Button';
import { confirmAction, confirmByName } from '../../ui/questions';
import { Facts } from '../../ui/states';
import { notifyFailure, notifyProblem } from '../../ui/toasts';
import type { IndexRow } from './index-rows';

export function IndexDetails({
  target,
  row: { index, uses, remarks, ops, kept, missingFrom },
  onChanged,
}: {
  target: Target;
  row: IndexRow;
  onChanged: () => void;
}): ReactNode {
  const { name, key, spec, hidden, unique } = index;
  const { timeZone } = useSettings();
  const changeable = !useWhyNoWrites(target.connectionId) && name !== ID_INDEX && !index.clustered;
  const barred = useWhyUnjournaledIsBarred(target.connectionId, 'Changing an index', {
    database: target.database,
    anyOf: ['dropIndex', 'collMod', 'createIndex'],
  });
  const consentTo = (what: string): Promise<boolean> =>
    askConsent(target.connectionId, `${what} the index ${name} of ${namespaceOf(target)}`);
  const toggle = (): void =>
    void consentTo(hidden ? 'Unhide' : 'Hide')
      .then((consent) => call('indexes.hide', { target, name, hidden: !hidden, consent }))
      .then(onChanged, notifyFailure);
  const hide = (): void =>
    confirmAction({
      title: `Hide ${name}?`,
      body: 'Queries stop using it at once, and may slow down. It is still kept up to date, so unhiding is instant.',
      action: 'Hide',
      barred,
      run: toggle,
    });
  const unhide = (): void => (barred ? notifyProblem(barred) : toggle());
  const drop = (): void =>
    confirmByName({
      title: `Drop the index ${name}?`,
      body: `${ops === undefined ? 'Its uses could not be counted' : `It has been used ${plural(ops, 'time')}`}${unique ? ', and it keeps its keys unique' : ''}. Getting it back means building it again. Hiding it first shows what would slow down.`,
      name,
      action: 'Drop',
      barred,
      run: async () => call('indexes.drop', { target, name, consent: await consentTo('Drop') }).then(onChanged),
    });
  const options = documentOf(spec.fields.filter(([field]) => !['v', 'key', 'ns'].includes(field)));
  return (
    <section className="stack detail-pane" aria-label="Selected index" tabIndex={0}>
      <div className="row">
        <h2 className="grow selectable">{name}</h2>
        {changeable && (
          <Button
            disabled={kept !== undefined || missingFrom.length > 0}
            icon={hidden ? Eye : EyeOff}
            onClick={hidden ? unhide : hide}
          >
            {hidden ? 'Unhide' : 'Hide'}
          </Button>
        )}
        {changeable && (
          <Button disabled={kept !== undefined} icon={Trash2} onClick={drop}>
            Drop
          </Button>
        )}
      </div>
      {kept && (
        <p className="banner rounded">
          <Info className="muted" />
          {kept}
        </p>
      )}
      {remarks.map(({ kind, text }) => (
        <p key={kind} className="banner warning rounded">
          <TriangleAlert />
          {text}
        </p>
      ))}
      <Facts
        facts={Object.fromEntries(
          uses.map((use) => [use.member, `${plural(use.ops, 'use')} since ${formatMoment(use.since, timeZone)}`]),
        )}
      />
      <Statement label="Definition" text={shellStatement(target.collection, 'createIndex', [key, options], {})} />
    </section>
  );
}
