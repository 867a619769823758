<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-med">
    <comment>MED mesh or result</comment>
    <comment xml:lang="fr">Maillage ou résultat MED</comment>
    <icon name="resuport"/>
    <glob pattern="*.med"/>
    <glob pattern="*.rmed"/>
    <glob pattern="*.mmed"/>
  </mime-type>
  <mime-type type="application/x-ideas-universal">
    <comment>I-DEAS universal file</comment>
    <comment xml:lang="fr">Fichier universel I-DEAS</comment>
    <sub-class-of type="text/plain"/>
    <icon name="resuport"/>
    <glob pattern="*.unv"/>
    <glob pattern="*.uff"/>
    <glob pattern="*.msup"/>
  </mime-type>
  <mime-type type="application/x-aster-mesh">
    <comment>Code_Aster mesh</comment>
    <comment xml:lang="fr">Maillage Code_Aster</comment>
    <sub-class-of type="text/plain"/>
    <icon name="resuport"/>
    <glob pattern="*.mail"/>
  </mime-type>
  <mime-type type="application/x-calculix-result">
    <comment>CalculiX result</comment>
    <comment xml:lang="fr">Résultat CalculiX</comment>
    <icon name="resuport"/>
    <glob pattern="*.frd"/>
  </mime-type>
  <mime-type type="application/x-calculix-input">
    <comment>CalculiX input deck</comment>
    <comment xml:lang="fr">Fichier de données CalculiX</comment>
    <sub-class-of type="text/plain"/>
    <icon name="resuport"/>
    <glob pattern="*.inp"/>
  </mime-type>
</mime-info>
