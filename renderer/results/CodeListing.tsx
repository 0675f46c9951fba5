import type { ReactNode } from 'react';
import { clip } from '../../shared/syntax/preview';
import { copiesWholeText } from '../ui/cut-text';
import './code-listing.css';

const SHOWN_CHARS = 30_000;
const TOKENS =
  /("(?:[^"\\\n]|\\.)*"|\/\/.*|\b\d[\d.]*L?\b|\b(?:package|import|from|func|return|defer|if|for|of|in|with|as|try|finally|const|var|new|await|throw|public|static|class|void|type|struct|export|interface)\b)/;

function Highlighted({ code }: { code: string }): ReactNode {
  const typeOf = (token: string): string =>
    token.startsWith('"') ? 'string' : token.startsWith('/') ? 'object' : /^\d/.test(token) ? 'int' : 'bool';
  return code.split(TOKENS).map((piece, index) =>
    index % 2 ? (
      <span key={index} data-type={typeOf(piece)}>
        {piece}
      </span>
    ) : (
      piece
    ),
  );
}

export function CodeListing({ label, code }: { label: string; code: string }): ReactNode {
  return (
    <pre
      ref={copiesWholeText(() => code)}
      className="exported selectable"
      role="region"
      aria-label={label}
      tabIndex={0}
    >
      <Highlighted code={clip(code, SHOWN_CHARS)} />
    </pre>
  );
}
