declare module "gltf-validator" {
  interface Issue {
    code: string;
    /** 0 is an error, 1 a warning; greater numbers only inform. */
    severity: number;
  }
  export function validateBytes(bytes: Uint8Array, options?: object): Promise<{ issues: { messages: Issue[] } }>;
}
