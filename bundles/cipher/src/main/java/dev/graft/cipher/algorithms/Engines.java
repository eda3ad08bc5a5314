package dev.graft.cipher.algorithms;

import dev.graft.cipher.api.Algorithm;
import java.util.List;
import java.util.function.Supplier;
import org.bouncycastle.crypto.BlockCipher;

/** An algorithm whose engines come from a factory. */
record Engines(Supplier<BlockCipher> factory, List<Integer> keyLengths) implements Algorithm {
    @Override
    public BlockCipher engine() {
        return factory.get();
    }
}
