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
import org.bouncycastle.crypto.paddings.PaddedBufferedBlockCipher;
import org.osgi.service.component.annotations.Component;

@Component
@Name("cbc")
@Help("Cipher block chaining with PKCS #7 padding. It does not detect tampering.")
public final class Cbc implements Strategy<Mode, None> {
    @Override
    public Mode create(None parameters) {
        return (encrypting, cipher, key, iv, out) -> {
            BlockCipher engine = cipher.engine();
            BufferedBlockCipher mode = new PaddedBufferedBlockCipher(CBCBlockCipher.newInstance(engine));
            mode.init(encrypting, BlockIv.parameters(engine, key, iv));
            return new CipherOutputStream(out, mode);
        };
    }
}
