import { Box, Crosshair, Split, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { examinedBy, shardsOf, type Plan } from '../../../shared/explain/plan';
import type { Routing } from '../../../shared/explain/routing';
import { formatCount } from '../../../shared/quantities';

const marks: Readonly<Record<Routing['kind'], { Icon: LucideIcon; tone: string }>> = {
  targeted: { Icon: Crosshair, tone: 'ok' },
  everyShard: { Icon: Split, tone: 'waiting' },
  oneShard: { Icon: Box, tone: 'muted' },
  unknown: { Icon: Box, tone: 'muted' },
};

/** Sets the shards side by side, so that one which does more than its share stands out. */
function ShardFigures({ plan }: { plan: Plan }): ReactNode {
  return (
    <table className="list-table shard-figures" aria-label="Work of each shard">
      <thead>
        <tr>
          <th>Shard</th>
          {['Keys', 'Docs', 'Out'].map((heading) => (
            <th key={heading} className="numeric">
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {shardsOf(plan.root).map((shard) => {
          const { keys, documents } = examinedBy(shard);
          return (
            <tr key={shard.detail}>
              <td title={shard.detail}>{shard.detail}</td>
              <td className="numeric">{formatCount(keys)}</td>
              <td className="numeric">{formatCount(documents)}</td>
              <td className="numeric">{shard.returned !== undefined && formatCount(shard.returned)}</td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}

export function RoutingNote({
  routing: { kind, title, sentences },
  plan,
}: {
  routing: Routing;
  plan: Plan;
}): ReactNode {
  const { Icon, tone } = marks[kind];
  return (
    <section className="stack routing" aria-label="Routing">
      <h3 className="row">
        <Icon className={tone} />
        {title}
      </h3>
      {sentences.map((sentence) => (
        <p key={sentence} className="small">
          {sentence}
        </p>
      ))}
      {plan.executed && plan.shards > 1 && <ShardFigures plan={plan} />}
    </section>
  );
}
