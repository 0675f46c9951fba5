import { z } from 'zod';
import type { Capabilities } from '../capabilities/capabilities';
import { id } from './common';
import { call } from './define';

export const capabilitiesContract = {
  capabilities: call(z.strictObject({ connectionId: id })).returns<Capabilities>(),
};
