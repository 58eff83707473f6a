//! What to tell a user whose connection failed over a certificate.

/// `cause` is rustls's message. Its error type lies too deep in reqwest's to be matched.
pub fn is_certificate_error(cause: &str) -> bool {
    cause.contains("invalid peer certificate")
}

/// `has_roots` says whether the system has any root certificates.
pub fn certificate_hint(cause: &str, has_roots: bool) -> &'static str {
    if !has_roots {
        "this system has no root certificates: install them (often the package ca-certificates), or set SSL_CERT_FILE to a PEM file that holds them"
    } else if cause.contains("CaUsedAsEndEntity") {
        "the server uses a CA certificate as its own; it needs one that a CA has signed. For a private CA, set SSL_CERT_FILE to its PEM file"
    } else if cause.contains("UnknownIssuer") || cause.contains("BadSignature") {
        "if the site or a proxy uses a private certificate authority (CA), add its certificate to the system's store, or on Linux set SSL_CERT_FILE to its PEM file"
    } else {
        "check the host name and this machine's clock; if both are right, the site's certificate has to be fixed"
    }
}

#[cfg(test)]
mod tests {
    use rustls::{CertificateError, Error};

    use super::*;

    #[test]
    fn each_of_the_errors_of_rustls_gets_its_own_hint() {
        for (error, has_roots, words) in [
            (CertificateError::UnknownIssuer, true, "private certificate authority"),
            (CertificateError::UnknownIssuer, false, "no root certificates"),
            (CertificateError::Expired, true, "clock"),
        ] {
            let cause = Error::InvalidCertificate(error).to_string();
            assert!(is_certificate_error(&cause), "{cause}");
            assert!(certificate_hint(&cause, has_roots).contains(words), "{cause}");
        }
    }
}
