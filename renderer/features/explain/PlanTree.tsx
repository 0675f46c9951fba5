import { Box, KeyRound, TriangleAlert } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { meaningOf, type PlanFinding } from '../../../shared/explain/findings';
import { ownMs, type PlanStep } from '../../../shared/explain/plan';
import { formatCount } from '../../../shared/quantities';
import { Button } from '../../ui/Button';

const INPUTS_AT_FIRST = 4;

interface Props {
  step: PlanStep;
  findings: readonly PlanFinding[];
  totalMs: number | undefined;
}

function StepCard({ step, findings, totalMs }: Props): ReactNode {
  const { name, detail, index, keys, documents, returned } = step;
  const costly = findings.some((finding) => finding.step === step);
  const ms = ownMs(step);
  const figures = Object.entries({ keys, docs: documents, out: returned, ms });
  return (
    <div className={costly ? 'plan-step costly' : 'plan-step'} role="group" aria-label={name}>
      <div className="row">
        {costly && <TriangleAlert className="waiting" aria-label="Costly" />}
        <code className="plan-name clip">{name}</code>
        <span className="muted small clip grow">{meaningOf(step)}</span>
      </div>
      {index && (
        <code className="row ok" title={index}>
          <KeyRound aria-label="Index" />
          <span className="clip">{index}</span>
        </code>
      )}
      {detail && (
        <code className="muted clip" title={detail}>
          {detail}
        </code>
      )}
      <div className="plan-figures">
        {figures.map(
          ([unit, value]) =>
            value !== undefined && (
              <span key={unit}>
                <strong>{formatCount(value)}</strong> {unit}
              </span>
            ),
        )}
      </div>
      {ms !== undefined && !!totalMs && (
        <span className="plan-time" style={{ width: `${Math.min(100, (100 * ms) / totalMs)}%` }} />
      )}
    </div>
  );
}

/** A frame around the steps that one shard runs. */
function ShardPlan({ step: { detail: shard, inputs }, ...rest }: Props): ReactNode {
  return (
    <div className="plan-branch">
      <div className="plan-shard" role="group" aria-label={`Shard ${shard}`}>
        <strong className="row small">
          <Box className="muted" />
          <span className="clip">{shard}</span>
        </strong>
        {inputs.map((input, index) => (
          <PlanTree key={index} step={input} {...rest} />
        ))}
      </div>
    </div>
  );
}

/** Documents flow down: a step's inputs stand above it. */
export function PlanTree({ step, ...rest }: Props): ReactNode {
  const [all, setAll] = useState(false);
  if (step.name === 'SHARD') return <ShardPlan step={step} {...rest} />;
  const shown = all ? step.inputs : step.inputs.slice(0, INPUTS_AT_FIRST);
  return (
    <div className="plan-branch">
      {shown.length > 0 && (
        <div className="plan-inputs">
          {shown.map((input, index) => (
            <PlanTree key={index} step={input} {...rest} />
          ))}
          {shown.length < step.inputs.length && (
            <div className="plan-branch">
              <Button onClick={() => setAll(true)}>{step.inputs.length - shown.length} more</Button>
            </div>
          )}
        </div>
      )}
      <StepCard step={step} {...rest} />
    </div>
  );
}
