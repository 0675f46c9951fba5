// These are the few globals that Node and browsers both have and the language does not.
declare class TextDecoder {
  constructor(label: string, options: { fatal?: boolean; ignoreBOM?: boolean });
  decode(bytes: Uint8Array): string;
}
declare class TextEncoder {
  encode(text: string): Uint8Array;
  encodeInto(text: string, bytes: Uint8Array): { read: number };
}
declare function atob(base64: string): string;
declare function btoa(binary: string): string;
