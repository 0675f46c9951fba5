import { ChevronDown, ChevronRight } from 'lucide-react';
import type { MouseEvent, ReactNode } from 'react';

/** The arrow of a tree row, which is blank for a row with no children. The row itself carries `aria-expanded`. */
export function FoldArrow({
  open,
  onClick,
}: {
  open: boolean | undefined;
  onClick?: (event: MouseEvent) => void;
}): ReactNode {
  return (
    <span className="twisty" onClick={onClick} onDoubleClick={(event) => event.stopPropagation()}>
      {open !== undefined && (open ? <ChevronDown /> : <ChevronRight />)}
    </span>
  );
}
