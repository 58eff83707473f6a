//! What to tell a user whose connection failed over a certificate.

use std::error::Error;
use std::io;

use rustls::CertificateError;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CertificateFault {
    UnknownIssuer,
    /// The server presents the certificate of a certificate authority as its own.
    AuthorityAsServer,
    Other,
}

impl CertificateFault {
    /// Looks for a certificate error of rustls among the causes of `error`.
    pub fn detect(error: &(dyn Error + 'static)) -> Option<Self> {
        if let Some(rustls::Error::InvalidCertificate(cause)) = error.downcast_ref() {
            return Some(match cause {
                CertificateError::UnknownIssuer | CertificateError::BadSignature => {
                    Self::UnknownIssuer
                }
                // rustls has no variant for this error of webpki, and does not export its type.
                CertificateError::Other(other)
                    if format!("{other:?}").contains("CaUsedAsEndEntity") =>
                {
                    Self::AuthorityAsServer
                }
                _ => Self::Other,
            });
        }
        // The `source` of an I/O error skips the error that it wraps.
        match error.downcast_ref::<io::Error>() {
            Some(wrapper) => Self::detect(wrapper.get_ref()?),
            None => Self::detect(error.source()?),
        }
    }

    /// `has_roots` says whether the system has any root certificates.
    pub fn hint(self, has_roots: bool) -> &'static str {
        match self {
            _ if !has_roots => {
                "this system has no root certificates: install them (often the package ca-certificates), or set SSL_CERT_FILE to a PEM file that holds them"
            }
            Self::AuthorityAsServer => {
                "the server uses a CA certificate as its own; it needs one that a CA has signed. For a private CA, set SSL_CERT_FILE to its PEM file"
            }
            Self::UnknownIssuer => {
                "if the site or a proxy uses a private certificate authority (CA), add its certificate to the system's store, or on Linux set SSL_CERT_FILE to its PEM file"
            }
            Self::Other => {
                "check the host name and this machine's clock; if both are right, the site's certificate has to be fixed"
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_the_errors_of_rustls_gets_its_own_hint() {
        for (error, has_roots, words) in [
            (CertificateError::UnknownIssuer, true, "private certificate authority"),
            (CertificateError::UnknownIssuer, false, "no root certificates"),
            (CertificateError::Expired, true, "clock"),
        ] {
            let wrapped =
                io::Error::other(io::Error::other(rustls::Error::InvalidCertificate(error)));
            let fault = CertificateFault::detect(&wrapped).unwrap();
            assert!(fault.hint(has_roots).contains(words), "{wrapped}");
        }
        assert_eq!(CertificateFault::detect(&io::Error::other("invalid peer certificate")), None);
    }
}
