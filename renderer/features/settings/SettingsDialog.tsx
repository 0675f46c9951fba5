import type { ReactNode } from 'react';
import { formatDate } from '../../../shared/bson/date';
import type { Settings } from '../../../shared/contract/settings';
import { changeSettings, useSettings } from '../../core/settings/settings-store';
import { Dialog, showDialog } from '../../ui/Dialog';
import { Field, Segmented, Select, type Choice } from '../../ui/fields';
import { SearchSelect } from '../../ui/Picker';

export const themes: readonly Choice<Settings['theme']>[] = [
  { value: 'system', label: 'System' },
  { value: 'light', label: 'Light' },
  { value: 'dark', label: 'Dark' },
];

const uuidOrders: readonly Choice<Settings['legacyUuid']>[] = [
  { value: 'binary', label: 'Show as binary' },
  { value: 'java', label: 'Java byte order' },
  { value: 'csharp', label: 'C# byte order' },
  { value: 'python', label: 'Python byte order' },
];

function zoneLabel(zone: string): string {
  return zone === 'local'
    ? `This computer (${new Intl.DateTimeFormat().resolvedOptions().timeZone})`
    : zone.replaceAll('_', ' ');
}

function SettingsDialog({ close }: { close: () => void }): ReactNode {
  const settings = useSettings();
  const zones = [...new Set(['UTC', 'local', ...Intl.supportedValuesOf('timeZone')])].map((timeZone) => ({
    id: timeZone,
    text: zoneLabel(timeZone),
    pick: (): void => changeSettings({ timeZone }),
  }));
  return (
    <Dialog title="Settings" onClose={close}>
      <Field label="Theme">
        <div>
          <Segmented
            label="Theme"
            value={settings.theme}
            choices={themes}
            onChange={(theme) => changeSettings({ theme })}
          />
        </div>
      </Field>
      <Field
        label="Time zone"
        note={`Dates show as ${formatDate(BigInt(Date.now()), settings.timeZone)}. In a query or a document’s text, a date with no offset is UTC.`}
      >
        <SearchSelect
          label="Time zone"
          placeholder="Search time zones"
          shown={zoneLabel(settings.timeZone)}
          items={zones}
        />
      </Field>
      <Field
        label="Legacy UUIDs"
        note="Old drivers each stored binary subtype 3 in their own byte order. This changes only how it is shown."
      >
        <Select
          label="Legacy UUIDs"
          value={settings.legacyUuid}
          choices={uuidOrders}
          onChange={(legacyUuid) => changeSettings({ legacyUuid })}
        />
      </Field>
    </Dialog>
  );
}

export function showSettings(): void {
  showDialog((close) => <SettingsDialog close={close} />);
}
