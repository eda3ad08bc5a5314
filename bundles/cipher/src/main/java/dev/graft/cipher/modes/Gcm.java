package dev.graft.cipher.modes;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Algorithm;
import dev.graft.cipher.api.Mode;
import java.io.OutputStream;
import org.bouncycastle.crypto.io.CipherOutputStream;
import org.bouncycastle.crypto.modes.AEADBlockCipher;
import org.bouncycastle.crypto.modes.GCMBlockCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.osgi.service.component.annotations.Component;

@Component
@Name("gcm")
@Help("Galois/counter mode, with a tag of 16 bytes that detects tampering and a wrong key.")
public final class Gcm implements Strategy<Mode, None> {
    private static final int TAG_BITS = 128;
    private static final int NONCE_BYTES = 12;

    @Override
    public Mode create(None parameters) {
        return new Mode() {
            @Override
            public OutputStream open(boolean encrypting, Algorithm cipher, byte[] key, byte[] iv, OutputStream out) {
                AEADBlockCipher mode = GCMBlockCipher.newInstance(cipher.engine());
                mode.init(encrypting, new AEADParameters(new KeyParameter(key), TAG_BITS, iv));
                return new CipherOutputStream(out, mode);
            }

            @Override
            public int ivLength(Algorithm cipher) {
                return NONCE_BYTES;
            }
        };
    }
}
