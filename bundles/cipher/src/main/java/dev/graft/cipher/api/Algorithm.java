package dev.graft.cipher.api;

import java.util.List;
import org.bouncycastle.crypto.BlockCipher;
import org.osgi.annotation.versioning.ConsumerType;

/** A block cipher, chosen by {@code --cipher}. Concurrent calls share one instance, so it must hold no state. */
@ConsumerType
public interface Algorithm {
    /** Returns a new engine that has no key yet. */
    BlockCipher engine();

    /** Returns the lengths of key that the engine takes, in bytes and in rising order. Other keys never reach it. */
    List<Integer> keyLengths();
}
