import type { ErrorData } from '../../shared/errors';

/** Neither field is set while the answer is on its way. */
export interface Answer<Value> {
  value?: Value;
  error?: ErrorData;
}
