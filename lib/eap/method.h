/* Which EAP Type carries which of the user store's methods. */
#ifndef EAP_METHOD_H
#define EAP_METHOD_H

#include "auth/user.h"
#include "eap/packet.h"

/* Not `password`: it would cross the line in clear (RFC 3748, section 5.6). */
#define EAP_METHODS (ONLY(METHOD_MD5) | ANY_OTP | ANY_TOKEN)

static inline enum eap_type
eap_type_of(enum method method)
{
	static const enum eap_type types[METHOD_COUNT] = {
	    [METHOD_MD5] = EAP_MD5,
	    [METHOD_SKEY] = EAP_OTP,
	    [METHOD_OTP_MD5] = EAP_OTP,
	    [METHOD_OTP_SHA1] = EAP_OTP,
	    [METHOD_HOTP] = EAP_GTC,
	    [METHOD_TOTP] = EAP_GTC,
	};

	return types[method];
}

#endif
