package dev.graft.cipher.api;

import java.io.OutputStream;
import org.osgi.annotation.versioning.ConsumerType;

/** A mode of operation, chosen by {@code --mode}. Concurrent calls share one instance, so it must hold no state. */
@ConsumerType
public interface Mode {
    /**
     * Returns a stream that encrypts or decrypts, in constant memory, what is written to it and passes that on.
     *
     * <p>Closing the stream writes the last block or checks the tag, and throws Bouncy Castle's
     * {@code CipherIOException} if the data does not fit the mode or the key. All that was passed on is then discarded.
     * This method is also called to check the options, with a stream that is then dropped unused and unclosed.
     *
     * @param iv the initialization vector or nonce, which is never empty
     * @param out takes the outcome; the returned stream may close it
     * @throws IllegalArgumentException if the cipher or the IV does not fit; the user sees the message, so it must not
     *     hold the key
     */
    OutputStream open(boolean encrypting, Algorithm cipher, byte[] key, byte[] iv, OutputStream out);

    /**
     * Returns the length of a random IV, from 1 to 255 bytes: one block, unless overridden. Files store such an IV, so a
     * released mode must keep its answer.
     */
    default int ivLength(Algorithm cipher) {
        return cipher.engine().getBlockSize();
    }
}
