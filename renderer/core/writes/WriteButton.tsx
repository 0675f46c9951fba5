import type { ReactNode } from 'react';
import { SubmitButton, type SubmitButtonProps } from '../../ui/Dialog';
import { useWhyNoWrites } from './WriteNote';

/**
 * This is the button that makes a dialog's write. It is disabled while the connection takes no writes, and the
 * `WriteNote` beside it says why. A shortcut for the write must click this button, so that it passes the same check.
 */
export function WriteButton({
  connectionId,
  disabled,
  ...props
}: SubmitButtonProps & { connectionId: string }): ReactNode {
  const whyNoWrites = useWhyNoWrites(connectionId);
  return <SubmitButton {...props} disabled={disabled || whyNoWrites !== undefined} />;
}
