package dev.graft.find.sound;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.function.IntToDoubleFunction;

/** Writes WAV files byte by byte, so that the reader is not tested against itself. */
record WaveKind(int bits, boolean floating, int channels, boolean extensible) {
    static final int RATE = 8000;

    /** Returns one second of sound. A second channel is in opposite phase. */
    byte[] bytes(int junk, IntToDoubleFunction signal) {
        int frame = channels * bits / 8;
        short tag = (short) (floating ? 3 : 1);
        ByteBuffer out = ByteBuffer.allocate(100 + junk + RATE * frame).order(ByteOrder.LITTLE_ENDIAN);
        out.put(ascii("RIFF----WAVE"));
        if (junk > 0) {
            out.put(ascii("JUNK")).putInt(junk).put(new byte[junk + junk % 2]);
        }
        out.put(ascii("fmt ")).putInt(extensible ? 40 : 16).putShort(extensible ? (short) 0xfffe : tag);
        out.putShort((short) channels).putInt(RATE).putInt(RATE * frame);
        out.putShort((short) frame).putShort((short) bits);
        if (extensible) {
            out.putShort((short) 22).putShort((short) bits).putInt(channels == 1 ? 4 : 3);
            out.putShort(tag).put(HexFormat.of().parseHex("000000001000800000aa00389b71"));
        }
        out.put(ascii("data")).putInt(RATE * frame);
        for (int i = 0; i < RATE * channels; i++) {
            put(out, signal.applyAsDouble(i / channels) * (i % channels == 0 ? 1 : -1));
        }
        out.putInt(4, out.position() - 8);
        return Arrays.copyOf(out.array(), out.position());
    }

    private void put(ByteBuffer out, double sample) {
        if (floating && bits == 32) {
            out.putFloat((float) sample);
        } else if (floating) {
            out.putDouble(sample);
        } else {
            long value = Math.round(sample * ((1L << (bits - 1)) - 1)) + (bits == 8 ? 128 : 0);
            for (int shift = 0; shift < bits; shift += 8) {
                out.put((byte) (value >> shift));
            }
        }
    }

    private static byte[] ascii(String text) {
        return text.getBytes(US_ASCII);
    }
}
