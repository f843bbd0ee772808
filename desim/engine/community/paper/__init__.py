"""The rules that only the model of Huffman, Wright and Staats (2006) has."""
