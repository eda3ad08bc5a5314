package dev.graft.cli.shell;

import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * What is typed for one command of the shell. It comes through {@code cat}, since Java cannot call off a read, and one
 * that outlived the command would take the next line from the prompt.
 */
final class TypedInput extends InputStream {
    private @Nullable Process cat;
    private boolean closed;

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        Process source = source();
        int count = source.getInputStream().read(buffer, offset, length);
        if (count < 0 && source.onExit().join().exitValue() != 0) {
            throw new IOException("the input was broken off");
        }
        return count;
    }

    private synchronized Process source() throws IOException {
        if (closed) {
            throw new IOException("the command has ended");
        } else if (cat == null) {
            cat = new ProcessBuilder("cat")
                    .redirectInput(ProcessBuilder.Redirect.INHERIT)
                    .start();
        }
        return cat;
    }

    @Override
    public synchronized void close() {
        closed = true;
        if (cat != null) {
            cat.destroyForcibly().onExit().join();
        }
    }
}
