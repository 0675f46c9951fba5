// The build gives this to the driver for the AWS SDK, which it insists on loading although `aws.ts` supplies the credentials.
export const standsIn = true;
