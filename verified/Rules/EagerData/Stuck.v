(** Left sides that are basic and linear treat a stuck call as a variable. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Base.Sequences Semantics.Bounds.
From Surely Require Import Semantics.Lasting Semantics.Eager Semantics.Duration.
From Surely Require Import Rewriting.Slots Rules.EagerData.Program.

Lemma nodup_app {A} (l l' : list A) :
  NoDup (l ++ l') -> NoDup l /\ NoDup l' /\ forall a, In a l -> ~ In a l'.
Proof.
  induction l as [|a l IH]; [now repeat split; [constructor |..] |].
  intros [Ha (Hl & Hl' & Hapart)%IH]%NoDup_cons_iff. rewrite in_app_iff in Ha.
  repeat split; [constructor; tauto | assumption | intros b [<- | Hb]; auto].
Qed.

Fixpoint tuples {A} (pool : list A) (n : nat) : list (list A) :=
  match n with O => [[]] | S n' => flat_map (fun a => map (cons a) (tuples pool n')) pool end.

Lemma in_tuples {A} (pool l : list A) : incl l pool -> In l (tuples pool (length l)).
Proof.
  induction l as [|a l IH]; [now left |]. intros [Ha Hl]%incl_cons_inv. apply in_flat_map.
  eauto using in_map.
Qed.

Section Stuck.
Variable st : state.
Notation constructors := (data (is_callable st)).

Definition stuck (t : term) : Prop := is_normal st t = true /\ is_call st t || is_variable t = true.

(** The same term, but for stuck calls and variables. *)
Inductive alike : term -> term -> Prop :=
| alike_stuck t u : stuck t -> stuck u -> alike t u
| alike_node f ts us : Forall2 alike ts us -> alike (Fun f ts) (Fun f us).

(** The height is at most [k], where stuck calls and variables have none. *)
Inductive low : nat -> term -> Prop :=
| low_stuck k t : stuck t -> low k t
| low_node k f ts : (forall t, In t ts -> low k t) -> low (S k) (Fun f ts).

Lemma low_mono j t : low j t -> forall k, (j <= k)%nat -> low k t.
Proof using.
  induction 1 as [| j f ts _ IH]; intros k' Hle; [now constructor |].
  destruct k' as [|k']; [lia |]. apply low_node. auto with arith.
Qed.

Lemma low_instance k s e : (forall x, In x (variables e) -> low k (s x)) ->
  low (size e + k) (subst s e).
Proof using.
  induction e as [x | f es IH] using term_induction; intros Hs.
  - apply (low_mono k); [apply Hs; now left | lia].
  - pose proof (size_argument f es) as Hsize. rewrite size_fun in *. apply low_node.
    intros t (e & <- & He)%in_map_iff.
    eapply low_mono; [apply IH |]; eauto using variable_of_argument.
    apply Hsize in He. fold Nat.add. lia.
Qed.

Lemma constructor_not_stuck f ts : is_callable st f = false -> ~ stuck (Fun f ts).
Proof using.
  intros Hf [_ Hcall]. rewrite orb_false_r in Hcall. exact (eq_true_false_abs _ Hcall Hf).
Qed.

Lemma low_part s u p : constructors p -> In u (subterms p) ->
  forall k, low k (subst s p) -> low k (subst s u).
Proof using.
  induction p as [x | f ps IH] using term_induction; [now intros _ [<- | []] |].
  intros [Hf Hparts]%data_node [-> | (p & Hp & Hu)]%in_subterms_fun k Hlow; [assumption |].
  inversion Hlow as [? ? Hstuck | j ? ? Hall]; [now apply constructor_not_stuck in Hstuck |].
  apply (low_mono j); [apply (IH p) |]; auto using in_map.
Qed.

Hypothesis Hst : wf_state st.
Let Hwf := wf_rules _ Hst.

Lemma stuck_variable x : stuck (Var x).
Proof using Hst. now split; [apply variable_normal |]. Qed.

Lemma low_size t : low (size t) t.
Proof using Hst.
  pose proof (low_instance 0 Var t (fun x _ => low_stuck _ _ (stuck_variable x))) as Hlow.
  now rewrite subst_var, Nat.add_0_r in Hlow.
Qed.

Lemma alike_sym t : forall u, alike t u -> alike u t.
Proof using.
  induction t as [x | f ts IH] using term_induction; intros u Halike;
    inversion Halike as [| ? ? us Hall]; subst; auto using alike_stuck.
  apply alike_node. clear Halike. induction Hall; constructor; auto using in_eq, in_cons.
Qed.

Lemma alike_instance s s' e : (forall x, In x (variables e) -> alike (s x) (s' x)) ->
  alike (subst s e) (subst s' e).
Proof using.
  induction e as [x | f es IH] using term_induction; intros Hs; [apply Hs; now left |].
  apply alike_node. cbn [variables] in Hs.
  induction es as [|e es IHes]; constructor; simpl in *; auto 6 using in_or_app.
Qed.

(** Up to stuck calls, finitely many terms are low. *)
Lemma low_terms k : exists pool, forall t, low k t -> wf_term st t ->
  exists u, In u pool /\ wf_term st u /\ alike t u.
Proof using Hst.
  assert (Hleaf : forall t rest, stuck t ->
    exists u, In u (Var 0 :: rest) /\ wf_term st u /\ alike t u)
    by (exists (Var 0); auto using in_eq, wf_leaf, alike_stuck, stuck_variable).
  induction k as [|k [pool IH]]; [exists [Var 0]; inversion 1; auto |].
  exists (Var 0 :: flat_map (fun '(f, n) => map (Fun f) (tuples pool n)) (enumerate (arities st))).
  inversion 1 as [| ? f ts Hlow]; subst; [auto |]. intros [Harity Hparts]%wf_fun.
  assert (exists us, length us = length ts /\ Forall2 alike ts us /\
            forall u, In u us -> In u pool /\ wf_term st u) as (us & Hlength & Halike & Hus).
  { clear - IH Hlow Hparts. induction ts as [|t ts IHts]; [now exists [] |].
    destruct IHts as (us & Hlength & Halike & Hus); auto using in_cons.
    destruct (IH t) as (u & Hin & Hu & Ht); auto using in_eq.
    exists (u :: us). split; [simpl; congruence |]. split; [auto | intros v [<- | Hv]; auto]. }
  rewrite <- Hlength in Harity. exists (Fun f us). split; [| split; [| now apply alike_node]].
  - right. apply in_flat_map. exists (f, length us). split; [now apply in_enumerate |].
    apply in_map, in_tuples. intros u Hu. now apply Hus.
  - apply wf_fun. split; [assumption | apply Hus].
Qed.

(** * Matching *)

Definition matches_alike (p : term) : Prop :=
  NoDup (variables p) -> forall s t, alike (subst s p) t ->
  exists s', t = subst s' p /\ forall x, In x (variables p) -> alike (s x) (s' x).

Lemma all_match_alike s ps : (forall p, In p ps -> matches_alike p) ->
  NoDup (flat_map variables ps) -> forall ts, Forall2 alike (map (subst s) ps) ts ->
  exists s', ts = map (subst s') ps /\ forall x, In x (flat_map variables ps) -> alike (s x) (s' x).
Proof using.
  induction ps as [|p ps IH]; intros Hall Hlinear ts Hts; inversion Hts as [| ? t ? us Ht Hus];
    subst.
  { now exists s. }
  apply nodup_app in Hlinear as (Hfirst & Hrest & Hapart).
  destruct (Hall p (in_eq _ _) Hfirst s t Ht) as (one & -> & Hone).
  destruct IH with (3 := Hus) as (two & -> & Htwo); auto using in_cons.
  exists (fun x => if mem x (variables p) then one x else two x). split.
  - cbn [map]. f_equal; [apply subst_agree; now intros x ->%mem_in |].
    apply map_ext_in. intros e He. apply subst_agree. intros x Hx.
    destruct (mem x _) eqn:E; [| easy]. apply mem_in, Hapart in E as []. apply in_flat_map. eauto.
  - intros x Hx%in_app_or. destruct (mem x _) eqn:E; [now apply Hone, mem_in |].
    destruct Hx as [Hx%mem_in | Hx]; [congruence | auto].
Qed.

Lemma constructors_match_alike p : constructors p -> matches_alike p.
Proof using.
  induction p as [x | f ps IH] using term_induction.
  - intros _ _ s t Ht. exists (fun _ => t). now split; [| intros y [<- | []]].
  - intros [Hf Hparts]%data_node Hlinear s t Ht.
    inversion Ht as [? ? Hstuck | ? ? ts Hts]; [now apply constructor_not_stuck in Hstuck |].
    apply all_match_alike in Hts as (s' & -> & Hs); [now exists s' | | assumption].
    intros p Hp. now apply IH, Hparts.
Qed.

Hypothesis Hbasic : forall r, In r (rules st) -> is_basic st (lhs r) = true.
Hypothesis Hlinear : forall r, In r (rules st) -> NoDup (variables (lhs r)).

Lemma pattern_constructors r p : In r (rules st) -> In p (arguments (lhs r)) -> constructors p.
Proof using Hbasic.
  intros Hr%Hbasic Hp. unfold data. rewrite bears_call. eauto using basic_argument.
Qed.

Lemma alike_redex r s u : In r (rules st) -> alike (subst s (lhs r)) u ->
  exists s', u = subst s' (lhs r) /\ forall x, In x (variables (lhs r)) -> alike (s x) (s' x).
Proof using All.
  intros Hr Hu. inversion Hu as [? ? [Hnormal%is_normal_iff _] | f ts us Hus E]; subst.
  { destruct (Hnormal _ (subterms_self _)). now exists r, s. }
  pose proof (fun p => pattern_constructors r p Hr) as Hparts. pose proof (Hlinear r Hr) as Hnodup.
  apply Hbasic in Hr. destruct (lhs r) as [| g ps]; [easy |]. injection E as -> ->.
  apply all_match_alike in Hus as (s' & -> & Hs); [now exists s' | | assumption].
  auto using constructors_match_alike.
Qed.

Lemma alike_normal t : forall u, alike t u -> is_normal st t = true -> is_normal st u = true.
Proof using All.
  induction t as [x | f ts IH] using term_induction; intros u Halike;
    inversion Halike as [? ? _ [Hu _] | ? ? us Hall]; subst; auto.
  rewrite !is_normal_eq, !andb_true_iff, !negb_true_iff, <- !not_true_iff_false, !is_redex_iff.
  intros [Hroot Hanf]. split.
  - intros (r & s & Hr & E). apply alike_sym in Halike. rewrite E in Halike.
    apply alike_redex in Halike as (s' & E' & _); [| assumption]. apply Hroot. now exists r, s'.
  - clear Halike Hroot. induction Hall as [| t u ts us Ht _ IHall]; [easy |].
    apply andb_true_iff in Hanf as [Hfirst Hrest]. apply andb_true_iff.
    split; [apply (IH t) | apply IHall]; eauto using in_eq, in_cons.
Qed.

Lemma alike_anf t u : alike t u -> is_anf st t = true -> is_anf st u = true.
Proof using All.
  intros [? ? _ [Hu%normal_anf _] | f ts us Hall]; [easy |].
  induction Hall as [| a b ts us Ha _ IH]; [easy |]. intros [Hfirst Hrest]%andb_true_iff.
  apply andb_true_iff. split; [now apply (alike_normal a) | now apply IH].
Qed.

Lemma alike_move t i d : move (innermost st) t i d -> forall u, alike t u ->
  exists g h e, d = map_dist g e /\ move (innermost st) u i (map_dist h e) /\
                forall p b, In (p, b) e -> alike (g b) (h b).
Proof using All.
  induction 1 as [i r s t Hi -> Hanf | f ls t rs i d Hm IH]; intros u Hu.
  - pose proof (nth_error_In _ _ Hi) as Hr. destruct (alike_redex r s u Hr Hu) as (s' & E & Hs).
    exists (subst s), (subst s'), (branches r). split; [reflexivity |]. split.
    + apply move_root; [assumption.. |]. intros _. exact (alike_anf _ _ Hu (Hanf eq_refl)).
    + intros p b Hb. apply alike_instance. intros x Hx%(branch_variables st Hwf r p b Hr Hb). auto.
  - inversion Hu as [? ? [Hnormal _] | ? ? us Hall]; subst.
    { apply (move_below _ f ls _ rs), move_not_normal in Hm.
      now apply eq_true_false_abs in Hnormal. }
    apply Forall2_app_inv_l in Hall as (ls' & rest & Hls & Hrest & ->).
    inversion Hrest as [| ? t' ? rs' Ht Hrs]; subst.
    destruct (IH t' Ht) as (g & h & e & -> & Hm' & Hbranches).
    exists (fun b => Fun f (ls ++ g b :: rs)), (fun b => Fun f (ls' ++ h b :: rs')), e.
    split; [apply map_dist_map |]. split; [| eauto 6 using alike_node, Forall2_app].
    apply (move_below _ f ls' _ rs') in Hm'. now rewrite map_dist_map in Hm'.
Qed.

Lemma alike_duration n : forall t u, alike t u ->
  duration (innermost st) n t <= duration (innermost st) n u.
Proof using All.
  induction n as [|n IH]; intros t u Hu; [easy |]. apply duration_le; [apply duration_nonneg |].
  intros i d Hm. destruct (alike_move t i d Hm u Hu) as (g & h & e & -> & Hm' & Hbranches).
  eapply Qle_trans; [| exact (duration_move (innermost st) Hwf n _ _ _ Hm')]. rewrite !expect_map.
  apply (move_dist (innermost st) Hwf), is_dist_unmap in Hm. apply Qplus_le_r, expect_le; eauto.
Qed.

Theorem low_duration k :
  (forall t, wf_term st t -> exists q, forall n, duration (innermost st) n t <= q) ->
  exists q, 0 <= q /\ forall t n, low k t -> wf_term st t -> duration (innermost st) n t <= q.
Proof using All.
  intros Hfinite. destruct (low_terms k) as [pool Hpool].
  destruct (finally_all (fun u q => wf_term st u ->
    forall n, duration (innermost st) n u <= Q_of_nat q) pool) as [q Hq].
  { intros u _. destruct (classic (wf_term st u)) as [[q Hq]%Hfinite |]; [| now exists O].
    destruct (nat_above q) as [first Hfirst]. exists first. eauto using Qle_trans, Q_of_nat_le. }
  exists (Q_of_nat q). split; [apply Q_of_nat_nonneg |]. intros t n Hlow Ht.
  destruct (Hpool t Hlow Ht) as (u & Hin & Hu & Halike).
  apply (Qle_trans _ _ _ (alike_duration n t u Halike)). now apply Hq.
Qed.
End Stuck.
