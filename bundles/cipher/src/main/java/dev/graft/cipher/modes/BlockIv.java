package dev.graft.cipher.modes;

import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.params.ParametersWithIV;

/** The parameters of a mode whose IV is exactly one block. */
final class BlockIv {
    private BlockIv() {}

    static ParametersWithIV parameters(BlockCipher engine, byte[] key, byte[] iv) {
        // Bouncy Castle would fill up a short IV for some modes, and cut a long one.
        if (iv.length != engine.getBlockSize()) {
            throw new IllegalArgumentException("\"iv\" must have %s hexadecimal digits for this cipher and mode, not %s"
                    .formatted(2 * engine.getBlockSize(), 2 * iv.length));
        }
        return new ParametersWithIV(new KeyParameter(key), iv);
    }
}
