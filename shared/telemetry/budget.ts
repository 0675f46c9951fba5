export interface BudgetQuestion {
  instances: number;
  clientsEach: number;
  maxPoolSize: number;
  minPoolSize: number;
  /** The number of connections that the server accepts. `others` is how many of them other clients use now. */
  limit: number;
  others: number;
}

export interface SocketCounts {
  /** `resting` and `peak` count the sockets to one server, with every pool at its smallest and at its largest. */
  resting: number;
  peak: number;
  /** The largest `maxPoolSize` that fits. It is 0 if not even one connection for each client fits. */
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
}: BudgetQuestion): SocketCounts {
  const clients = instances * clientsEach;
  return {
    resting: others + clients * (minPoolSize + MONITOR_SOCKETS),
    peak: others + clients * (maxPoolSize + MONITOR_SOCKETS),
    fits: Math.max(0, Math.floor((limit - others) / clients) - MONITOR_SOCKETS),
  };
}
