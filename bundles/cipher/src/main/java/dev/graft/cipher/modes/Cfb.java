package dev.graft.cipher.modes;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Mode;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.StreamCipher;
import org.bouncycastle.crypto.io.CipherOutputStream;
import org.bouncycastle.crypto.modes.CFBBlockCipher;
import org.osgi.service.component.annotations.Component;

@Component
@Name("cfb")
@Help("Cipher feedback of whole blocks. It does not detect tampering.")
public final class Cfb implements Strategy<Mode, None> {
    @Override
    public Mode create(None parameters) {
        return (encrypting, cipher, key, iv, out) -> {
            BlockCipher engine = cipher.engine();
            StreamCipher mode = CFBBlockCipher.newInstance(engine, Byte.SIZE * engine.getBlockSize());
            mode.init(encrypting, BlockIv.parameters(engine, key, iv));
            return new CipherOutputStream(out, mode);
        };
    }
}
