// This file puts in plain words the refusals that come from what kind of deployment a server is, or from its age.
import { MongoServerError } from 'mongodb';
import type { Capabilities, Capability } from '../../../shared/capabilities/capabilities';
import { whyNoOperator } from '../../../shared/capabilities/operators';
import type { ErrorData } from '../../../shared/errors';
import { ATLAS_ERROR, isUnsupported } from './refusals';

const UNKNOWN_OPERATOR =
  /(?:Unrecognized (?:pipeline stage name:|expression|window function,)|[Uu]nknown (?:group operator|expression)) '?(\$\w+)/;

/** MongoDB 5.0 has `$documents`, but only for its own use. */
const INTERNAL_STAGE = /(\$\w+)' is not allowed in user requests/;

const knownRefusals: readonly (readonly [pattern: RegExp, description: Partial<ErrorData>])[] = [
  [
    /retryable writes are not supported|does not support retryable writes/i,
    {
      message: 'This server has no retryable writes.',
      hint: 'Add retryWrites=false to the connection string.',
    },
  ],
  [
    /Multi-update operations are not allowed when updating the shard key/i,
    {
      message: 'This would change a shard key, which the server does for only one document at a time.',
      hint: 'Edit each document instead.',
    },
  ],
  [
    /Must run update to shard key field|Shard key update is not allowed|Document shard key value updates/i,
    {
      message: 'This would change the document’s shard key, which this write cannot do.',
      hint: 'Edit the document, with an account that may read config.collections.',
    },
  ],
  [/[Ss]hard key.*cannot contain array/, { message: 'A shard key cannot be an array, or lie inside one.' }],
  [
    /Failed to target upsert by query/,
    {
      message: 'An upsert into a sharded collection needs the whole shard key in its filter.',
      hint: 'Give each field of the shard key one value in the filter, or turn Upsert off.',
    },
  ],
];

/** These are the words in which a server that lacks a capability refuses it. */
const refusalsOfAge: readonly (readonly [pattern: RegExp, capability: Capability])[] = [
  [/unrecognized field 'let'|\.let' is an unknown field/, 'pipelineVariables'],
  [/\$lookup with 'pipeline' may not specify/, 'lookupByFieldsAndPipeline'],
];

export function describeDeploymentError(error: MongoServerError): Partial<ErrorData> | undefined {
  const known = knownRefusals.find(([pattern]) => pattern.test(error.message))?.[1];
  if (known) return known;
  if (error.code === ATLAS_ERROR)
    return { hint: 'Atlas does not allow this for the account’s roles, or on the cluster’s tier.' };
  return isUnsupported(error) ? { hint: 'This server does not have that feature.' } : undefined;
}

/** Rewords the error if the server's version shows that its age is the cause. */
export function rewordIfTooOld(error: unknown, capabilities: Capabilities | undefined): void {
  if (!capabilities || !(error instanceof MongoServerError)) return;
  const operator = (UNKNOWN_OPERATOR.exec(error.message) ?? INTERNAL_STAGE.exec(error.message))?.[1];
  const capability = refusalsOfAge.find(([pattern]) => pattern.test(error.message))?.[1];
  const reason = capability ? capabilities.lacking[capability] : whyNoOperator(capabilities.server, operator ?? '');
  // The error keeps its class, since a transaction must still learn that the server has refused something.
  if (reason) error.message = reason;
}
