//! Word processors' files, slides, workbooks and front matter.
