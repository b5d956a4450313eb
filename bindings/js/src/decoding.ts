// Decodes text in the encodings that the WebAssembly module has no tables for. `stand-ins/encoding_rs` calls these.

const decoders = new Map<string, TextDecoder>();

/** The standard name for a label, if this runtime has that encoding. */
export function encodingName(label: string): string | undefined {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}

/** The text, unless this runtime lacks the encoding, or the bytes are malformed and `fatal` is set. */
export function decode(name: string, bytes: Uint8Array, fatal: boolean): string | undefined {
  const key = `${name} ${fatal}`;
  try {
    const decoder = decoders.get(key) ?? new TextDecoder(name, { fatal, ignoreBOM: true });
    decoders.set(key, decoder);
    return decoder.decode(bytes);
  } catch {
    // A decoder that has failed may hold part of a character.
    decoders.delete(key);
    return undefined;
  }
}
