// The build gives this module to the driver in place of the AWS SDK, which the driver insists on loading although
// `aws-keys.ts` supplies the credentials.
export const standsIn = true;
