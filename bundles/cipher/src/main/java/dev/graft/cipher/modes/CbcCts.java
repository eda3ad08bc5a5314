package dev.graft.cipher.modes;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Mode;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.BufferedBlockCipher;
import org.bouncycastle.crypto.io.CipherOutputStream;
import org.bouncycastle.crypto.modes.CBCBlockCipher;
import org.bouncycastle.crypto.modes.CTSBlockCipher;
import org.osgi.service.component.annotations.Component;

@Component
@Name("cbc-cts")
@Help("CBC with ciphertext stealing (CS3), for files of at least one block. It does not detect tampering.")
public final class CbcCts implements Strategy<Mode, None> {
    @Override
    public Mode create(None parameters) {
        return (encrypting, cipher, key, iv, out) -> {
            BlockCipher engine = cipher.engine();
            BufferedBlockCipher mode = new CTSBlockCipher(CBCBlockCipher.newInstance(engine));
            mode.init(encrypting, BlockIv.parameters(engine, key, iv));
            return new CipherOutputStream(out, mode);
        };
    }
}
