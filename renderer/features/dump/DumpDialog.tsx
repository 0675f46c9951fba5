import { useState, type ReactNode } from 'react';
import type { DatabaseTarget } from '../../../shared/query/target';
import { JobDialog } from '../../core/jobs/JobDialog';
import { call } from '../../ipc';
import { Checkbox } from '../../ui/fields';

export default function DumpDialog({ target, close }: { target: DatabaseTarget; close: () => void }): ReactNode {
  const [gzip, setGzip] = useState(false);
  return (
    <JobDialog
      title={`Dump ${target.database}`}
      action="Choose a folder…"
      start={() => call('dump.dump', { target, gzip })}
      close={close}
    >
      <p>
        Every collection and view, with its options and indexes, goes into a new folder named {target.database}, laid
        out as mongodump does it.
      </p>
      <p className="muted">
        Collections are read one after another, so what is written meanwhile may be in the dump in part.
      </p>
      <Checkbox label="Compress with gzip" checked={gzip} onChange={setGzip} />
    </JobDialog>
  );
}
