package dev.graft.cipher.modes;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.None;
import dev.graft.api.Strategy;
import dev.graft.cipher.api.Mode;
import org.bouncycastle.crypto.BlockCipher;
import org.bouncycastle.crypto.StreamCipher;
import org.bouncycastle.crypto.io.CipherOutputStream;
import org.bouncycastle.crypto.modes.OFBBlockCipher;
import org.osgi.service.component.annotations.Component;

@Component
@Name("ofb")
@Help("Output feedback of whole blocks. It does not detect tampering.")
public final class Ofb implements Strategy<Mode, None> {
    @Override
    public Mode create(None parameters) {
        return (encrypting, cipher, key, iv, out) -> {
            BlockCipher engine = cipher.engine();
            StreamCipher mode = new OFBBlockCipher(engine, Byte.SIZE * engine.getBlockSize());
            mode.init(encrypting, BlockIv.parameters(engine, key, iv));
            return new CipherOutputStream(out, mode);
        };
    }
}
