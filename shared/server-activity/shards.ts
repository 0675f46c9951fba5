// A router lists an operation once for each part of it that a shard is running.
import type { RunningOperation } from '../contract/server-activity';

export interface OperationPart {
  operation: RunningOperation;
  /**
   * The part's command gathers what other shards found, or belongs to the cluster itself, so it says little about the
   * query.
   */
  internal: boolean;
}

function joined(parts: readonly OperationPart[]): RunningOperation | undefined {
  const all = parts.map(({ operation }) => operation);
  const [clearest] = parts.toSorted((a, b) => Number(a.internal) - Number(b.internal));
  if (!clearest || all.length === 1) return clearest?.operation;
  const plans = new Set(all.flatMap(({ plan }) => plan ?? []));
  return {
    ...clearest.operation,
    opid: all.map(({ opid }) => String(opid)),
    shards: [...new Set(all.flatMap(({ shards }) => shards))].sort(),
    ms: Math.max(...all.map(({ ms }) => ms)),
    plan: [...plans].join('; ') || undefined,
    waiting: all.some(({ waiting }) => waiting),
    killing: all.every(({ killing }) => killing),
    background: all.every(({ background }) => background),
  };
}

/** Parts with the same key become one operation. The longest running comes first. */
export function joinShardParts(parts: readonly OperationPart[]): RunningOperation[] {
  const byKey = new Map<string, OperationPart[]>();
  for (const part of parts) byKey.set(part.operation.key, [...(byKey.get(part.operation.key) ?? []), part]);
  return [...byKey.values()].flatMap((same) => joined(same) ?? []).sort((a, b) => b.ms - a.ms);
}
