package dev.graft.cipher;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import java.io.IOException;
import java.util.Optional;
import org.bouncycastle.crypto.io.CipherIOException;
import org.osgi.service.component.annotations.Component;

@Component
@Name("decrypt")
@Help("Decrypts a file, given the options that encrypted it. A failure leaves no output.")
public final class Decrypt implements Command<Options> {
    @Override
    public void run(Options options, Call call) {
        Optional<byte[]> given = options.givenIv();
        String failure = "cannot decrypt " + options.in() + ": ";
        try {
            Transfer.run(options.in(), options.out(), call, (in, out) -> {
                byte[] iv = given.isPresent()
                        ? given.get()
                        : Header.read(in, options.mode().ivLength(options.cipher()));
                return options.open(false, iv, out);
            });
        } catch (CipherIOException e) {
            throw new CommandException(
                    failure + "the key, cipher, mode or IV is wrong, or the file is damaged or cut short", e);
        } catch (IOException e) {
            throw new CommandException(failure + Transfer.reason(e), e);
        }
    }
}
