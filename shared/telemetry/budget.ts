export interface BudgetQuestion {
  instances: number;
  clientsEach: number;
  maxPoolSize: number;
  minPoolSize: number;
  /** What the server accepts, and how much of it others use now. */
  limit: number;
  others: number;
}

export interface Budget {
  /** Sockets to one server, with every pool at its least and at its most. */
  resting: number;
  peak: number;
  /** The largest `maxPoolSize` that fits; 0 if not even one connection a client does. */
  fits: number;
}

/** Besides its pool, a client keeps up to two sockets to each server for monitoring it. */
export const MONITOR_SOCKETS = 2;

export function socketBudget({
  instances,
  clientsEach,
  maxPoolSize,
  minPoolSize,
  limit,
  others,
}: BudgetQuestion): Budget {
  const clients = instances * clientsEach;
  return {
    resting: others + clients * (minPoolSize + MONITOR_SOCKETS),
    peak: others + clients * (maxPoolSize + MONITOR_SOCKETS),
    fits: Math.max(0, Math.floor((limit - others) / clients) - MONITOR_SOCKETS),
  };
}
