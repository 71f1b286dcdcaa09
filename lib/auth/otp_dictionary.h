#ifndef AUTH_OTP_DICTIONARY_H
#define AUTH_OTP_DICTIONARY_H

enum { OTP_WORD_BITS = 11, OTP_WORD_LETTERS = 4 };

/* RFC 2289, appendix D. Short words are padded with NULs. */
extern const char otp_dictionary[1 << OTP_WORD_BITS][OTP_WORD_LETTERS + 1];

#endif
