package dev.graft.find.sound;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.graft.find.api.Candidate;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.FloatBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Pattern;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioInputStream;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.UnsupportedAudioFileException;

/** Reads a WAV file of any kind of sample, frame by frame. */
final class Wave implements AutoCloseable {
    private static final Pattern SIGNATURE = Pattern.compile("RIFF....WAVE", Pattern.DOTALL);
    private static final int SIGNATURE_BYTES = 12;
    private static final int HEADER_BYTES = 1 << 20;
    private static final int CHUNK_FRAMES = 4096;

    // These bound the memory that a damaged header can ask for.
    private static final int MAX_RATE = 768_000;
    private static final int MAX_CHANNELS = 64;

    private final AudioInputStream floats;
    private final int channels;
    private final byte[] chunk;
    private FloatBuffer samples = FloatBuffer.allocate(0);

    private Wave(AudioInputStream floats) {
        this.floats = floats;
        this.channels = floats.getFormat().getChannels();
        this.chunk = new byte[CHUNK_FRAMES * channels * Float.BYTES];
    }

    /** Goes by the content, since the JDK would also open AIFF and play MIDI. Only a misleading name is an error. */
    static boolean isWave(Candidate file) throws IOException {
        try (InputStream in = Files.newInputStream(file.path())) {
            boolean wave = SIGNATURE
                    .matcher(new String(in.readNBytes(SIGNATURE_BYTES), ISO_8859_1))
                    .matches();
            if (!wave && file.name().toLowerCase(Locale.ROOT).endsWith(".wav")) {
                throw new IOException("it is not a RIFF WAVE file");
            }
            return wave;
        }
    }

    static Wave open(Path file) throws IOException {
        // The JDK's readers take turns at the header, and can rewind only within the buffer. A channel, unlike
        // Files.newInputStream, stops reading when a cancelled call is interrupted.
        InputStream in = new BufferedInputStream(Channels.newInputStream(FileChannel.open(file)), HEADER_BYTES);
        try {
            AudioInputStream audio = AudioSystem.getAudioInputStream(in);
            return new Wave(AudioSystem.getAudioInputStream(asFloats(audio.getFormat()), audio));
        } catch (UnsupportedAudioFileException | IOException | RuntimeException e) {
            in.close();
            throw new IOException("it is damaged, or its samples are neither PCM nor float", e);
        }
    }

    private static AudioFormat asFloats(AudioFormat format) throws UnsupportedAudioFileException {
        float rate = format.getSampleRate();
        int channels = format.getChannels();
        if (rate < 1 || rate > MAX_RATE || channels > MAX_CHANNELS || format.getSampleSizeInBits() > Double.SIZE) {
            throw new UnsupportedAudioFileException(format.toString());
        }
        return new AudioFormat(
                AudioFormat.Encoding.PCM_FLOAT, rate, Float.SIZE, channels, channels * Float.BYTES, rate, true);
    }

    int framesIn(Duration time) {
        return (int)
                Math.max(1, Math.round(time.toNanos() / 1e9 * floats.getFormat().getFrameRate()));
    }

    boolean hasNext() throws IOException {
        if (samples.remaining() < channels) {
            samples = ByteBuffer.wrap(chunk, 0, floats.readNBytes(chunk, 0, chunk.length))
                    .asFloatBuffer();
        }
        return samples.remaining() >= channels;
    }

    /** Returns the next frame's mean square. Channels are squared before they are added, or opposite phases would cancel. */
    float nextEnergy() {
        float sum = 0;
        for (int i = 0; i < channels; i++) {
            float sample = samples.get();
            sum += Float.isNaN(sample) ? 0 : sample * sample;
        }
        return sum / channels;
    }

    @Override
    public void close() throws IOException {
        floats.close();
    }
}
