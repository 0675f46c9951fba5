import { useEffect, useState, type ReactNode } from 'react';
import type { MemberLevel } from '../../../shared/contract/profiler';
import type { DatabaseTarget } from '../../../shared/query/target';
import { isFinalRefusal } from '../../../shared/server-activity/refusals';
import { useCall } from '../../core/requests/use-request';
import { useMemberLabel } from '../../core/topology/describe-topology';
import { askConsent } from '../../core/writes/consent';
import { useWhyNoWrites } from '../../core/writes/WriteNote';
import { call } from '../../ipc';
import type { Answer } from '../../ui/answer';
import { Button } from '../../ui/Button';
import { Dialog, showDialog, SubmitButtons } from '../../ui/Dialog';
import { Checkbox, Field, Segmented, TextField, type Choice } from '../../ui/fields';
import { Problem } from '../../ui/states';
import { useAction } from '../../ui/use-action';
import { isChanged, restoreLevel, useProfiled } from './profiler-store';

const REFRESH_MS = 5000;
const choices: readonly Choice<string>[] = [
  { value: '0', label: 'Off' },
  { value: '1', label: 'Slow operations' },
  { value: '2', label: 'Every operation' },
];

function describe({ value, error }: MemberLevel): string {
  if (!value) return error?.codeName === 'Unauthorized' ? 'not permitted' : 'unknown';
  if (value.level !== 1) return value.level === 0 ? 'off' : 'everything';
  if (value.filtered) return 'by a filter';
  const sample = value.sampleRate < 1 ? `, ${Number((value.sampleRate * 100).toPrecision(3))}% of them` : '';
  return `over ${value.slowMs} ms${sample}`;
}

function noteOn(level: string, usable: readonly MemberLevel[]): string | undefined {
  if (level === '2') return 'Each operation is then also written to system.profile, which slows a busy server.';
  if (level === '1' && usable.some(({ value }) => value?.filtered))
    return 'This database has a profile filter, which decides what is recorded in place of the threshold. Sextant leaves it as it is.';
  return undefined;
}

function LevelDialog({
  target,
  levels,
  close,
}: {
  target: DatabaseTarget;
  levels: readonly MemberLevel[];
  close: () => void;
}): ReactNode {
  const usable = levels.filter(({ value }) => value);
  const [level, setLevel] = useState(String(usable[0]?.value?.level || 1));
  const [slow, setSlow] = useState(String(usable[0]?.value?.slowMs ?? 100));
  const [members, setMembers] = useState(usable.map(({ address }) => address));
  const valid = /^(\d{1,9}|-1)$/.test(slow);
  const { run, running, error } = useAction(async () => {
    await call('profiler.setLevel', {
      target,
      members,
      level: Number(level),
      slowMs: Number(slow),
      consent: await askConsent(target.connectionId, `Change the profiler of ${target.database}`),
    });
    close();
  });
  const ready = valid && members.length > 0 && !running;
  return (
    <Dialog
      title={`Profiler of ${target.database}`}
      width={480}
      onClose={close}
      onSubmit={() => ready && run()}
      footer={<SubmitButtons label="Apply" disabled={!ready} onCancel={close} />}
    >
      <Field label="Record" note={noteOn(level, usable)}>
        <div>
          <Segmented label="Record" value={level} choices={choices} onChange={setLevel} />
        </div>
      </Field>
      <TextField
        label="Slow means over (ms)"
        value={slow}
        onChange={setSlow}
        problem={valid ? undefined : 'Give a whole number of milliseconds.'}
        note="A member has one threshold, for its log and for all its databases."
      />
      <Field label="On">
        {usable.map((member) => (
          <Checkbox
            key={member.address}
            label={`${member.address} (${member.role}, now ${describe(member)})`}
            checked={members.includes(member.address)}
            onChange={(on) =>
              setMembers(on ? [...members, member.address] : members.filter((other) => other !== member.address))
            }
          />
        ))}
      </Field>
      {error && <Problem error={error} />}
    </Dialog>
  );
}

function mayAskAgain({ value = [], error }: Answer<MemberLevel[]>): boolean {
  return !isFinalRefusal(error) && (value.length === 0 || !value.every((member) => isFinalRefusal(member.error)));
}

/** Each member profiles for itself. `onRefused` is told when the deployment turns out to have no profiler. */
export function ProfilerLevelControls({
  target,
  onRefused,
}: {
  target: DatabaseTarget;
  onRefused: (reason: string) => void;
}): ReactNode {
  const {
    value: levels = [],
    error,
    reload,
  } = useCall('profiler.levels', { target }, { everyMs: REFRESH_MS, continues: mayAskAgain });
  useEffect(() => {
    if (error?.name === 'NotSupported') onRefused(error.message);
  }, [error, onRefused]);
  const changed = useProfiled((state) => isChanged(target, state));
  useEffect(() => useProfiled.subscribe(reload), [reload]);
  const writable = !useWhyNoWrites(target.connectionId);
  const memberLabel = useMemberLabel(target.connectionId);
  const failure = error ?? (levels.some(({ value }) => value) ? undefined : levels[0]?.error);
  if (failure)
    return (
      <span className="grow clip waiting" role="note" title={failure.hint}>
        {failure.message}
      </span>
    );
  return (
    <>
      <span className="grow profiler-levels" role="status" aria-label="Levels">
        {levels.map((member) => (
          <span
            key={member.address}
            className={member.value?.level ? 'badge waiting' : 'badge'}
            title={member.error?.message ?? `${member.address}, ${member.role}`}
          >
            {memberLabel(member.address)} {describe(member)}
          </span>
        ))}
      </span>
      {changed && <Button onClick={() => void restoreLevel(target)}>Restore</Button>}
      {writable && (
        <Button
          disabled={levels.length === 0}
          onClick={() => showDialog((close) => <LevelDialog {...{ target, levels, close }} />)}
        >
          Set level…
        </Button>
      )}
    </>
  );
}
