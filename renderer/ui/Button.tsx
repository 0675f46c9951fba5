import { Square, type LucideIcon } from 'lucide-react';
import { Tooltip } from 'radix-ui';
import type { ComponentProps, ReactNode } from 'react';

interface ButtonProps extends ComponentProps<'button'> {
  tone?: 'plain' | 'primary' | 'quiet' | 'danger';
  compact?: boolean;
  icon?: LucideIcon;
}

export function Button({
  tone = 'plain',
  compact,
  icon: Icon,
  children,
  className = '',
  ...rest
}: ButtonProps): ReactNode {
  return (
    <button type="button" className={`button ${tone} ${compact ? 'compact' : ''} ${className}`} {...rest}>
      {Icon && <Icon />}
      {children}
    </button>
  );
}

export function IconButton({ label, ...rest }: ButtonProps & { label: string; icon: LucideIcon }): ReactNode {
  return (
    <Tooltip.Root>
      {/* A dialog or menu that returns focus here should not raise the tip. */}
      <Tooltip.Trigger asChild onFocus={(event) => event.relatedTarget ?? event.preventDefault()}>
        <Button tone="quiet" className="icon" aria-label={label} {...rest} />
      </Tooltip.Trigger>
      <Tooltip.Portal>
        <Tooltip.Content className="tooltip" sideOffset={4} collisionPadding={8}>
          {label}
        </Tooltip.Content>
      </Tooltip.Portal>
    </Tooltip.Root>
  );
}

export function StopButton(props: ButtonProps): ReactNode {
  return <IconButton label="Stop" tone="plain" className="icon stop" icon={Square} {...props} />;
}
